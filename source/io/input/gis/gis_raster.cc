#include "io/input/gis/gdal_dataset.h"
#include "io/input/gis/gis.h"
#include "io/input/limits.h"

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
    /// Reads a band with its scale and offset, and NaN where it has no data.
    void read_band(GDALRasterBandH band, double *const values, const int nx, const int ny,
                   const std::string &file)
    {
      std::vector<unsigned char> has_data(static_cast<std::size_t>(nx) * ny);
      if (GDALRasterIO(band, GF_Read, 0, 0, nx, ny, values, nx, ny, GDT_Float64, 0, 0) != CE_None ||
          GDALRasterIO(GDALGetMaskBand(band), GF_Read, 0, 0, nx, ny, has_data.data(), nx, ny,
                       GDT_Byte, 0, 0) != CE_None)
        refuse_damaged(file);
      const double scale = GDALGetRasterScale(band, nullptr);
      const double offset = GDALGetRasterOffset(band, nullptr);
      for (std::size_t i = 0; i < has_data.size(); ++i)
        values[i] = has_data[i] != 0 ? scale * values[i] + offset : std::nan("");
    }
  } // namespace

  PropertyGrid read_gis_raster(const std::string &path, const GridRequest &request)
  {
    require_file(path, limits::grid_file_bytes);
    const Confinement confinement;
    const auto dataset = open_dataset(path, path, "GTiff", GDAL_OF_RASTER);
    const int nx = GDALGetRasterXSize(dataset.get());
    const int ny = GDALGetRasterYSize(dataset.get());
    const int n_bands = GDALGetRasterCount(dataset.get());
    if (OGRSpatialReferenceH system = GDALGetSpatialRef(dataset.get());
        system && OSRIsGeographic(system))
      refuse_degrees(path);

    PropertyGrid grid;
    grid.format = PropertyGrid::Format::raster;
    GridRequest with_bands = request;
    if (with_bands.n_cells.size() == 2)
      with_bands.n_cells.push_back(n_bands);
    grid.n_cells = grid_size({1. * nx, 1. * ny, 1. * n_bands}, with_bands, path);
    const std::size_t band_size = grid.n_cells[0] * grid.n_cells[1];
    grid.values.resize(band_size * n_bands);
    for (int band = 0; band < n_bands; ++band)
      read_band(GDALGetRasterBand(dataset.get(), band + 1), &grid.values[band * band_size], nx, ny,
                path);

    if (std::array<double, 6> map; GDALGetGeoTransform(dataset.get(), map.data()) == CE_None)
    {
      if (map[2] != 0 || map[4] != 0 || map[1] <= 0 || map[5] >= 0)
        refuse(path,
               "the grid is rotated or mirrored. Turn it north up, for example with gdalwarp.");
      grid.extent = {map[0], map[3] + ny * map[5], map[0] + nx * map[1], map[3]};
    }
    return grid;
  }
#else
  PropertyGrid read_gis_raster(const std::string &path, const GridRequest &)
  {
    refuse_without_gdal(path);
  }
#endif
} // namespace msxfem::input
