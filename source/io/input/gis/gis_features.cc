#include "io/input/gis/gis.h"

#include "io/input/gis/gdal_dataset.h"
#include "io/input/limits.h"
#include "io/input/text/numbers.h"
#include "io/input/text/text_file.h"

#include <algorithm>
#include <cmath>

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
            (request.dim == 2
                 ? OGR_GT_IsCurve(type) || OGR_GT_IsSubClassOf(type, wkbMultiCurve)
                 : OGR_GT_IsSurface(type) || OGR_GT_IsSubClassOf(type, wkbMultiSurface));
        if (request.layer.empty() ? may_hold_fractures
                                  : lower_case(names.back()) == lower_case(request.layer))
          matches.push_back(layer);
      }
      if (matches.size() != 1)
        refuse(file, "it is not clear which layer holds the fractures. Set Fractures/Layer to one "
                     "of " +
                         listed(names) + ".");
      return matches[0];
    }

    void add_parts(FractureRecords &result, FractureRecord &record, OGRGeometryH geometry,
                   const int dim)
    {
      if (OGR_G_IsEmpty(geometry))
        return;
      const OGRwkbGeometryType type = OGR_GT_Flatten(OGR_G_GetGeometryType(geometry));
      const int n_parts = OGR_G_GetGeometryCount(geometry);
      if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) ||
          OGR_GT_IsSubClassOf(type, wkbPolyhedralSurface))
      {
        for (int part = 0; part < n_parts; ++part)
          add_parts(result, record, OGR_G_GetGeometryRef(geometry, part), dim);
        return;
      }
      if (dim == 2
              ? type != wkbLineString
              : !OGR_GT_IsSubClassOf(type, wkbPolygon) || !OGR_G_Is3D(geometry) || n_parts != 1)
        refuse(record.place,
               std::string("this ") + OGR_G_GetGeometryName(geometry) + " is not " +
                   (dim == 2 ? "a line" : "a polygon with heights and without holes") +
                   ". Convert or remove it, and check the key Dimension.");
      OGRGeometryH line = dim == 2 ? geometry : OGR_G_GetGeometryRef(geometry, 0);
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
    /// default, so its numbers decide: local coordinates lie round their origin, and a site does
    /// not lie round latitude and longitude zero.
    void check_units(const FractureRecords &result, const int dim, const bool is_declared,
                     const std::string &file, Warnings &warnings)
    {
      std::array<double, 2> low = {HUGE_VAL, HUGE_VAL};
      std::array<double, 2> high = {-HUGE_VAL, -HUGE_VAL};
      for (const FractureRecord &record : result.records)
        for (std::size_t i = 0; i < record.numbers.size(); i += dim)
          for (int axis = 0; axis < 2; ++axis)
          {
            low[axis] = std::min(low[axis], record.numbers[i + axis]);
            high[axis] = std::max(high[axis], record.numbers[i + axis]);
          }
      const bool fits_globe = low[0] >= -180 && high[0] <= 360 && low[1] >= -90 && high[1] <= 90;
      const double offset = std::max({low[0], low[1], -high[0], -high[1]});
      const bool is_local = offset <= 3 * std::max(high[0] - low[0], high[1] - low[1]);
      if (fits_globe && (is_declared || !is_local))
        refuse_degrees(is_declared ? file : file + " (which names no reference system)");
      if (fits_globe)
        warnings.push_back(file + ": the file names no reference system, and its coordinates are "
                                  "taken as lengths. If they are degrees, project them.");
      else if (is_declared)
        warnings.push_back(file + ": the reference system is in degrees, but the coordinates are "
                                  "too large for that, and are taken as lengths.");
    }

    FractureRecords read_features(GDALDatasetH dataset, const std::string &file,
                                  const bool may_declare_system, const RecordRequest &request,
                                  Warnings &warnings)
    {
      OGRLayerH layer = choose_layer(dataset, file, request);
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
        for (std::size_t i = 0; i < n_attributes; ++i)
          if (const auto column = columns[i])
            record.attributes[i] = attribute_of(feature.get(), *column, record.place);
        const std::size_t n_before = result.records.size();
        if (OGRGeometryH geometry = OGR_F_GetGeometryRef(feature.get()))
          add_parts(
              result, record,
              owned(OGR_G_GetLinearGeometry(geometry, 0, nullptr), OGR_G_DestroyGeometry).get(),
              request.dim);
        if (result.records.size() == n_before)
          empty_features.push_back(std::to_string(number));
      }
      if (result.records.empty())
        refuse(file, "no feature has a geometry. Export the layer with the fractures.");
      if (!empty_features.empty())
        warnings.push_back(file + ": features without a valid geometry are left out: " +
                           listed(empty_features) + ".");

      if (OGRSpatialReferenceH system = OGR_L_GetSpatialRef(layer);
          system && OSRIsGeographic(system))
      {
        const char *const name = OSRGetName(system);
        check_units(result, request.dim,
                    may_declare_system && name && !starts_with(lower_case(name), "undefined"), file,
                    warnings);
      }
      return result;
    }
  } // namespace

  FractureRecords read_gis_database(const std::string &path, const RecordRequest &request,
                                    Warnings &warnings)
  {
    require_file(path, limits::grid_file_bytes);
    const Confinement confinement;
    const char *const driver = extension_of(path) == ".shp" ? "ESRI Shapefile" : "GPKG";
    return read_features(open_dataset(path, path, driver, GDAL_OF_VECTOR).get(), path, true,
                         request, warnings);
  }

  FractureRecords parse_geojson(const std::string &text, const std::string &file,
                                const RecordRequest &request, Warnings &warnings)
  {
    // GDAL would drop the attributes of such features without a word.
    if (contains(text, "\"geometry\"") && !contains(text, "\"Feature\""))
      refuse(file, "no feature has the type \"Feature\". Spell it in just this way.");
    const Confinement confinement;
    const char *const name = "/vsimem/msxfem/fractures.geojson";
    std::vector<GByte> bytes(text.begin(), text.end());
    VSIFCloseL(VSIFileFromMemBuffer(name, bytes.data(), text.size(), 0));
    const std::unique_ptr<const char, int (*)(const char *)> in_memory(name, VSIUnlink);
    return read_features(open_dataset(name, file, "GeoJSON", GDAL_OF_VECTOR).get(), file,
                         contains(text, "\"crs\""), request, warnings);
  }
#else
  FractureRecords read_gis_database(const std::string &path, const RecordRequest &, Warnings &)
  {
    refuse_without_gdal(path);
  }

  FractureRecords parse_geojson(const std::string &, const std::string &file, const RecordRequest &,
                                Warnings &)
  {
    refuse_without_gdal(file);
  }
#endif
} // namespace msxfem::input
