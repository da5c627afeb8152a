#include "io/input/gis/gis_features.h"

#include "io/input/gis/gis.h"
#include "io/input/limits.h"
#include "io/input/text/numbers.h"
#include "io/input/text/text_file.h"

#include <algorithm>
#include <cmath>
#include <fstream>

namespace msxfem::input
{
  bool is_gis_database(const std::string &path)
  {
    return extension_of(path) == ".shp" || extension_of(path) == ".gpkg";
  }

#ifdef MSXFEM_WITH_GDAL
  namespace
  {
    OGRLayerH choose_layer(GDALDatasetH dataset, const std::string &file,
                           const RecordRequest &request)
    {
      std::vector<std::string> names;
      std::vector<OGRLayerH> matches;
      const int n_layers = GDALDatasetGetLayerCount(dataset);
      for (int i = 0; i < n_layers; ++i)
      {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, i);
        names.push_back(as_utf8(OGR_L_GetName(layer)));
        const OGRwkbGeometryType type = OGR_GT_Flatten(OGR_L_GetGeomType(layer));
        const bool may_hold_fractures =
            n_layers == 1 || type == wkbUnknown ||
            (request.takes_areas &&
             (OGR_GT_IsSurface(type) || OGR_GT_IsSubClassOf(type, wkbMultiSurface))) ||
            (request.dim == 2
                 ? OGR_GT_IsCurve(type) || OGR_GT_IsSubClassOf(type, wkbMultiCurve)
                 : OGR_GT_IsSurface(type) || OGR_GT_IsSubClassOf(type, wkbMultiSurface));
        if (request.layer.empty() ? may_hold_fractures
                                  : lower_case(names.back()) == lower_case(request.layer))
          matches.push_back(layer);
      }
      if (matches.size() != 1)
        refuse(file, "it is not clear which layer holds the fractures. Set " + request.section +
                         "/Layer to one of " + listed(names) + ".");
      return matches[0];
    }

    void add_parts(FractureRecords &result, FractureRecord &record, OGRGeometryH geometry,
                   const RecordRequest &request)
    {
      const int dim = request.dim;
      if (OGR_G_IsEmpty(geometry))
        return;
      const OGRwkbGeometryType type = OGR_GT_Flatten(OGR_G_GetGeometryType(geometry));
      const int n_parts = OGR_G_GetGeometryCount(geometry);
      if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) ||
          OGR_GT_IsSubClassOf(type, wkbPolyhedralSurface))
      {
        for (int part = 0; part < n_parts; ++part)
          add_parts(result, record, OGR_G_GetGeometryRef(geometry, part), request);
        return;
      }
      const bool is_area = dim == 2 && request.takes_areas && OGR_GT_IsSubClassOf(type, wkbPolygon);
      if (is_area && n_parts != 1)
        refuse(record.place, "this polygon has holes. Split it into polygons without any.");
      if (dim == 2
              ? type != wkbLineString && !is_area
              : !OGR_GT_IsSubClassOf(type, wkbPolygon) || !OGR_G_Is3D(geometry) || n_parts != 1)
        refuse(record.place,
               std::string("this ") + OGR_G_GetGeometryName(geometry) + " is not " +
                   (dim == 2 ? "a line" : "a polygon with heights and without holes") +
                   ". Convert or remove it, and check the key Dimension.");
      OGRGeometryH line = dim == 2 && !is_area ? geometry : OGR_G_GetGeometryRef(geometry, 0);
      record.numbers.clear();
      for (int i = 0; i < OGR_G_GetPointCount(line); ++i)
      {
        std::array<double, 3> point = {};
        OGR_G_GetPoint(line, i, point.data(), point.data() + 1, point.data() + 2);
        record.numbers.insert(record.numbers.end(), point.begin(), point.begin() + dim);
      }
      result.add(record, dim);
    }

    std::optional<double> attribute_of(OGRFeatureH feature, const int field,
                                       const std::string &place)
    {
      if (!OGR_F_IsFieldSetAndNotNull(feature, field))
        return {};
      if (OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, field)) == OFTReal)
        return OGR_F_GetFieldAsDouble(feature, field);
      const std::string text(trim(as_utf8(OGR_F_GetFieldAsString(feature, field))));
      const std::optional<double> value = to_number(text);
      if (!value && !text.empty())
        refuse(place, number_problem(text));
      return value;
    }

    /// Refuses degrees. A file without a reference system is in degrees only by its format's
    /// default, so its numbers decide.
    void check_degrees(const Extent &extent, const bool is_declared, const std::string &file,
                       Warnings &warnings)
    {
      if (fits_globe(extent) && (is_declared || !is_round_origin(extent)))
        refuse_degrees(is_declared ? file : file + " (which names no reference system)");
      if (fits_globe(extent))
        warnings.push_back(file + ": the file names no reference system, and its coordinates are "
                                  "taken as lengths. If they are degrees, project them.");
      else if (is_declared)
        warnings.push_back(file + ": the reference system is in degrees, but the coordinates are "
                                  "too large for that, and are taken as lengths.");
    }

    /// GDAL reads a shapefile without a word whatever its table of attributes lacks.
    void check_dbf(const std::string &path, OGRLayerH layer, Warnings &warnings)
    {
      const std::optional<std::string> dbf = find_companion(path, ".dbf");
      const std::optional<std::string> shx = find_companion(path, ".shx");
      if (!dbf || OGR_FD_GetFieldCount(OGR_L_GetLayerDefn(layer)) == 0)
        warnings.push_back(path + ": its .dbf file is " + (dbf ? "empty or damaged" : "missing") +
                           ", so the fractures have no names, pressures or other attributes. "
                           "Copy all files of the shapefile.");
      else if (std::array<unsigned char, 8> head = {};
               shx && std::ifstream(*dbf, std::ios::binary)
                          .read(reinterpret_cast<char *>(head.data()), head.size()))
      {
        const double n_rows = head[4] + 256. * (head[5] + 256. * (head[6] + 256. * head[7]));
        const double n_shapes = std::floor((std::filesystem::file_size(*shx) - 100.) / 8);
        if (n_rows != n_shapes)
          refuse(*dbf, "it has " + to_text(n_rows) + " rows for " + to_text(n_shapes) +
                           " shapes, and so belongs to another map. Export the shapefile again.");
      }
    }
  } // namespace

  FractureRecords read_features(OGRLayerH layer, const std::string &file,
                                const RecordRequest &request, const FeatureHook &hook,
                                Warnings &warnings)
  {
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer);
    std::vector<std::string> names(OGR_FD_GetFieldCount(fields));
    for (std::size_t i = 0; i < names.size(); ++i)
      names[i] = as_utf8(OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(fields, i)));
    const AttributeColumns columns = find_attribute_columns(names, request, file, warnings);
    const std::optional<std::size_t> identifier = find_identifier_column(names);

    FractureRecords result;
    std::vector<std::string> empty_features;
    for (std::size_t number = 1;; ++number)
    {
      FractureRecord record;
      record.place = file + ", feature " + std::to_string(number);
      CPLErrorReset();
      const auto feature = owned(OGR_L_GetNextFeature(layer), OGR_F_Destroy);
      if (CPLGetLastErrorType() >= CE_Failure)
        refuse_damaged(record.place);
      if (!feature)
        break;
      if (identifier)
        record.name = as_utf8(OGR_F_GetFieldAsString(feature.get(), *identifier));
      if (!hook(feature.get(), record))
        continue;
      for (std::size_t i = 0; i < n_attributes; ++i)
        if (const auto column = columns[i])
          record.attributes[i] = attribute_of(feature.get(), *column, record.place);
      const std::size_t n_before = result.records.size();
      if (OGRGeometryH geometry = OGR_F_GetGeometryRef(feature.get()))
        add_parts(result, record,
                  owned(OGR_G_GetLinearGeometry(geometry, 0, nullptr), OGR_G_DestroyGeometry).get(),
                  request);
      if (result.records.size() == n_before)
        empty_features.push_back(std::to_string(number));
    }
    if (!empty_features.empty())
      warnings.push_back(file + ": features without a valid geometry are left out: " +
                         listed(empty_features) + ".");
    return result;
  }

  FractureRecords read_map(GDALDatasetH dataset, const std::string &file,
                           const bool may_declare_system, const RecordRequest &request,
                           const FeatureHook &hook, Warnings &warnings)
  {
    OGRLayerH layer = choose_layer(dataset, file, request);
    FractureRecords result = read_features(layer, file, request, hook, warnings);
    if (result.records.empty())
      refuse(file, "no feature has a geometry. Export the layer with the fractures.");
    OGRSpatialReferenceH system = OGR_L_GetSpatialRef(layer);
    result.system = to_reference_system(system, file);
    if (system && OSRIsGeographic(system))
    {
      check_degrees(result.extent(request.dim),
                    may_declare_system && result.system.unit == ReferenceSystem::Unit::degree, file,
                    warnings);
      result.system = {};
    }
    return result;
  }

  FractureRecords read_gis_database(const std::string &path, const RecordRequest &request,
                                    Warnings &warnings)
  {
    require_file(path, limits::grid_file_bytes);
    const Confinement confinement;
    const bool is_shapefile = extension_of(path) == ".shp";
    const auto dataset =
        open_dataset(path, path, is_shapefile ? "ESRI Shapefile" : "GPKG", GDAL_OF_VECTOR);
    if (is_shapefile)
      check_dbf(path, choose_layer(dataset.get(), path, request), warnings);

    // A GeoPackage's key is no attribute to GDAL. A shapefile has none.
    const auto name_by_key = [&](OGRFeatureH feature, FractureRecord &record)
    {
      if (record.name.empty() && !is_shapefile)
        record.name = std::to_string(OGR_F_GetFID(feature));
      return true;
    };
    FractureRecords result = read_map(dataset.get(), path, true, request, name_by_key, warnings);
    if (is_shapefile && !result.system.file.empty() && result.system.definition.empty())
      result.system = read_prj(path, warnings);
    return result;
  }
#else
  FractureRecords read_gis_database(const std::string &path, const RecordRequest &, Warnings &)
  {
    refuse_without_gdal(path);
  }
#endif
} // namespace msxfem::input
