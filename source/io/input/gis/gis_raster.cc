#include "io/input/gis/gdal_dataset.h"
#include "io/input/gis/gis.h"
#include "io/input/limits.h"
#include "io/input/text/numbers.h"

#include <cmath>

namespace msxfem::input
{
  bool is_gis_raster(const std::string &path)
  {
    const std::string extension = extension_of(path);
    return extension == ".tif" || extension == ".tiff" || extension == ".geotiff";
  }

#ifdef MSXFEM_WITH_GDAL
  namespace
  {
    /// Opens a page of a TIFF file, from 1, or the whole file for 0. GDAL would open masks and
    /// overviews with any driver, and some drivers fetch what a file names. So it sees only the
    /// neighbours that it reads as text.
    auto open_tiff(const std::string &path, const int page = 0)
    {
      namespace fs = std::filesystem;
      const std::string own = extension_of(path);
      std::vector<std::string> names = {fs::path(path).filename().string()};
      for (const std::string &extension :
           std::vector<std::string>{".tfw", ".wld", ".tab", own + "w"})
        if (const auto companion = find_companion(path, extension))
          names.push_back(fs::path(*companion).filename().string());
      if (std::error_code ignored; fs::is_regular_file(path + ".aux.xml", ignored))
        names.push_back(names[0] + ".aux.xml");
      std::vector<const char *> neighbours(names.size() + 1);
      for (std::size_t i = 0; i < names.size(); ++i)
        neighbours[i] = names[i].c_str();

      auto dataset = open_dataset(path, path, "GTiff", GDAL_OF_RASTER, nullptr, neighbours.data(),
                                  page > 0 ? "GTIFF_DIR:" + std::to_string(page) + ":" : "");
      if (GDALGetMetadataItem(dataset.get(), "OVERVIEW_FILE", "OVERVIEWS"))
        refuse(path, "its metadata name another file as OVERVIEW_FILE, which is not opened. "
                     "Remove that entry from it, or from its .aux.xml file.");
      return dataset;
    }

    /// The numbers of the pages that are neither overviews nor masks. Just 0 if there is one.
    std::vector<int> pages_of(GDALDatasetH dataset)
    {
      std::vector<int> pages;
      for (char **item = GDALGetMetadata(dataset, "SUBDATASETS"); item && *item; ++item)
        if (const auto parts = split(*item, ':');
            parts.size() > 2 && contains(parts[0], "_NAME=GTIFF_DIR"))
          pages.push_back(to_whole_number(parts[1]).value_or(0));
      return pages.size() > 1 ? pages : std::vector{0};
    }

    void apply_mask(PropertyGrid &grid, GDALRasterBandH mask, const std::string &file)
    {
      const int nx = grid.n_cells[0];
      const int ny = grid.n_cells[1];
      std::vector<unsigned char> has_data(grid.values.size());
      if (!mask || GDALGetRasterBandXSize(mask) != nx || GDALGetRasterBandYSize(mask) != ny ||
          GDALRasterIO(mask, GF_Read, 0, 0, nx, ny, has_data.data(), nx, ny, GDT_Byte, 0, 0) !=
              CE_None)
        refuse_damaged(file, "a mask of the grid");
      for (std::size_t i = 0; i < has_data.size(); ++i)
        if (has_data[i] == 0)
          grid.values[i] = std::nan("");
    }

    /// Reads a band with its scale and offset, and NaN where it has no data.
    void read_band(PropertyGrid &grid, GDALRasterBandH band, const GridRequest &request,
                   const std::string &file)
    {
      const int nx = grid.n_cells[0];
      const int ny = grid.n_cells[1];
      if (GDALDataTypeIsComplex(GDALGetRasterDataType(band)))
        refuse(file, "the values are complex numbers. Export a real quantity.");
      grid.values.resize(grid.n_cells[0] * grid.n_cells[1]);
      if (GDALRasterIO(band, GF_Read, 0, 0, nx, ny, grid.values.data(), nx, ny, GDT_Float64, 0,
                       0) != CE_None)
        refuse_damaged(file);

      // Before version 3.7, GDAL gives signed bytes as unsigned ones.
      const char *const type = GDALGetMetadataItem(band, "PIXELTYPE", "IMAGE_STRUCTURE");
      if (type && lower_case(type) == "signedbyte")
        for (double &value : grid.values)
          value -= value > 127 ? 256 : 0;

      int has_mark = 0;
      const double mark = GDALGetRasterNoDataValue(band, &has_mark);
      remove_no_data(grid.values, has_mark ? mark : std::nan(""));
      apply_mask(grid, GDALGetMaskBand(band), file);
      if (request.holds_heights)
        remove_usual_marks(grid.values);
      grid.unit = as_utf8(GDALGetRasterUnitType(band));
      const double scale = GDALGetRasterScale(band, nullptr);
      const double offset = GDALGetRasterOffset(band, nullptr);
      for (double &value : grid.values)
        value = scale * value + offset;
    }

    /// A .msk file has one band for all, or one for each.
    void apply_mask_file(PropertyGrid &grid, const std::string &path, const int band)
    {
      if (const auto file = find_companion(path + ".msk", ".msk"))
      {
        const auto mask = open_tiff(*file);
        apply_mask(grid,
                   GDALGetRasterBand(mask.get(), GDALGetRasterCount(mask.get()) == 1 ? 1 : band),
                   *file);
      }
    }

    /// Leaves the grid as it is if the dataset has no georeference.
    void read_georeference(PropertyGrid &grid, GDALDatasetH dataset, const std::string &file)
    {
      std::array<double, 6> map = {};
      OGRSpatialReferenceH system = GDALGetSpatialRef(dataset);
      if (system && OSRIsGeographic(system))
        refuse_degrees(file);
      if (GDALGetGeoTransform(dataset, map.data()) != CE_None)
      {
        const int n_points = GDALGetGCPCount(dataset);
        if (n_points == 0)
          return;
        if (!GDALGCPsToGeoTransform(n_points, GDALGetGCPs(dataset), map.data(), 0))
          refuse(file, "the tie points do not put the cells on a regular grid. Resample it, for "
                       "example with gdalwarp.");
        system = GDALGetGCPSpatialRef(dataset);
      }
      const double nx = GDALGetRasterXSize(dataset);
      const double ny = GDALGetRasterYSize(dataset);
      if (std::abs(map[2]) * ny > 0.01 * map[1] || std::abs(map[4]) * nx > -0.01 * map[5] ||
          map[1] <= 0 || map[5] >= 0)
        refuse(file,
               "the grid is rotated or mirrored. Turn it north up, for example with gdalwarp.");
      grid.extent = {map[0], map[3] + ny * map[5], map[0] + nx * map[1], map[3]};
      if (system)
        grid.system = to_reference_system(system, file);
    }
  } // namespace

  PropertyGrid read_gis_raster(const std::string &path, const GridRequest &request,
                               const std::size_t layer, Warnings &warnings)
  {
    require_file(path, limits::grid_file_bytes);
    const Confinement confinement;

    // Unasked, GDAL drops the vertical keys of GeoTIFF 1.0.
    const GdalOption vertical("GTIFF_REPORT_COMPD_CS", request.holds_heights ? "YES" : "NO");
    const auto whole = open_tiff(path);
    const std::vector<int> pages = pages_of(whole.get());
    std::vector<std::pair<int, int>> layers;
    for (const int page : pages)
      for (int band = 1, n = GDALGetRasterCount(open_tiff(path, page).get()); band <= n; ++band)
        layers.emplace_back(page, band);
    if (layer > layers.size() || (layer == 0 && layers.size() != 1))
      refuse(path, "the grid has " + to_text(layers.size()) + " bands" +
                       (pages.size() > 1 ? " on " + to_text(pages.size()) + " pages" : "") +
                       ". Choose one with " + request.key("layer") + ", from 1 to " +
                       to_text(layers.size()) + ".");
    const auto [page, band] = layers[layer == 0 ? 0 : layer - 1];

    // Only the whole file comes with its neighbours, and it stands for the first page.
    const bool is_first = page == pages[0];
    const auto dataset = open_tiff(path, is_first ? 0 : page);
    PropertyGrid grid;
    grid.format = PropertyGrid::Format::raster;
    GridRequest one_band = request;
    if (one_band.n_cells.size() == 3 && one_band.n_cells[2] == layers.size())
      one_band.n_cells.pop_back();
    grid.n_cells =
        grid_size({1. * GDALGetRasterXSize(dataset.get()), 1. * GDALGetRasterYSize(dataset.get())},
                  one_band, path);
    read_band(grid, GDALGetRasterBand(dataset.get(), band), request, path);
    if (is_first)
      apply_mask_file(grid, path, band);
    read_georeference(grid, whole.get(), path);
    if (!is_first)
      read_georeference(grid, dataset.get(), path);
    if (!grid.extent && (find_companion(path, ".aux") || find_companion(path + ".aux", ".aux")))
      warnings.push_back(path + ": the .aux file beside it is not read, and the grid spans the "
                                "box. If it has a georeference, export it with gdal_translate.");
    return grid;
  }
#else
  PropertyGrid read_gis_raster(const std::string &path, const GridRequest &, std::size_t,
                               Warnings &)
  {
    refuse_without_gdal(path);
  }
#endif
} // namespace msxfem::input
