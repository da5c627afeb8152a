#include "io/input/gis/gis.h"
#include "io/input/gis/gis_features.h"
#include "io/input/text/numbers.h"

#ifdef MSXFEM_WITH_GDAL
#include <cpl_json.h>
#endif

/// GDAL drops what it cannot read in GeoJSON without a word, so its result is held against the
/// text.
namespace msxfem::input
{
#ifdef MSXFEM_WITH_GDAL
  namespace
  {
    using JsonType = CPLJSONObject::Type;

    struct Positions
    {
      /// Those that are not valid too.
      std::size_t count = 0;
      bool lack_height = false;

      /// Takes a geometry, or anything within its coordinates.
      void add(const CPLJSONObject &item)
      {
        if (item.GetType() == JsonType::Object)
          for (const char *member : {"coordinates", "geometries"})
            if (const CPLJSONObject inner = item.GetObj(member); inner.IsValid())
              return add(inner);
        if (item.GetType() != JsonType::Array)
        {
          ++count;
          return;
        }
        const CPLJSONArray list = item.ToArray();
        if (list.Size() > 0 && list[0].GetType() != JsonType::Array &&
            list[0].GetType() != JsonType::Object)
        {
          ++count;
          lack_height = lack_height || list.Size() < 3;
        }
        else
          for (int i = 0; i < list.Size(); ++i)
            add(list[i]);
      }
    };

    std::size_t n_points_of(OGRGeometryH geometry)
    {
      const int n_parts = OGR_G_GetGeometryCount(geometry);
      std::size_t count = n_parts == 0 ? OGR_G_GetPointCount(geometry) : 0;
      for (int part = 0; part < n_parts; ++part)
        count += n_points_of(OGR_G_GetGeometryRef(geometry, part));
      return count;
    }

    /// How often an object is the value of a member "geometry".
    std::size_t n_geometries_in(std::string_view text)
    {
      constexpr std::string_view key = "\"geometry\"";
      std::size_t count = 0;
      for (std::size_t at = text.find(key); at != std::string_view::npos; at = text.find(key))
      {
        text.remove_prefix(at + key.size());
        const std::size_t value = text.find_first_not_of(" \t\n:");
        count += value != std::string_view::npos && text[value] == '{' ? 1 : 0;
      }
      return count;
    }

    /// Takes the name from the member "id", and tells whether GDAL has dropped a part.
    bool compare_with_source(OGRFeatureH feature, const std::string &source, const int dim,
                             FractureRecord &record)
    {
      CPLJSONDocument document;
      if (!document.LoadMemory(source))
        return false;
      const CPLJSONObject root = document.GetRoot();
      if (const CPLJSONObject id = root.GetObj("id");
          record.name.empty() && id.IsValid() && id.GetType() != JsonType::Null)
        record.name = id.GetType() == JsonType::Double ? to_text(id.ToDouble()) : id.ToString();
      OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
      if (!geometry || OGR_G_IsEmpty(geometry))
        return false;
      Positions positions;
      positions.add(root.GetObj("geometry").IsValid() ? root.GetObj("geometry") : root);
      if (dim == 3 && positions.lack_height && OGR_G_Is3D(geometry))
        refuse(record.place, "a corner has no height. Give x, y and z for each.");
      return n_points_of(geometry) < positions.count;
    }
  } // namespace

  FractureRecords parse_geojson(const std::string &text, const std::string &file,
                                const RecordRequest &request, Warnings &warnings)
  {
    if (contains(text, "\"geometry\"") && !contains(text, "\"Feature\""))
      refuse(file, "no feature has the type \"Feature\". Spell it in just this way.");
    const Confinement confinement;
    const char *const name = "/vsimem/msxfem/fractures.geojson";
    std::vector<GByte> bytes(text.begin(), text.end());
    VSIFCloseL(VSIFileFromMemBuffer(name, bytes.data(), text.size(), 0));
    const std::unique_ptr<const char, int (*)(const char *)> in_memory(name, VSIUnlink);
    const char *const options[] = {"NATIVE_DATA=YES", nullptr};
    const auto dataset = open_dataset(name, file, "GeoJSON", GDAL_OF_VECTOR, options);

    std::size_t n_features = 0;
    std::vector<std::string> incomplete;
    const auto inspect = [&](OGRFeatureH feature, FractureRecord &record)
    {
      // A file that is just one geometry gives its feature no source.
      const char *const source = OGR_F_GetNativeData(feature);
      ++n_features;
      if ((source || n_features == 1) &&
          compare_with_source(feature, source ? source : text, request.dim, record))
        incomplete.push_back(std::to_string(n_features));
      return true;
    };
    FractureRecords result =
        read_map(dataset.get(), file, contains(text, "\"crs\""), request, inspect, warnings);
    if (!incomplete.empty())
      warnings.push_back(file +
                         ": a part with a coordinate that is no number is left out of the "
                         "features " +
                         listed(incomplete) + ". Correct or remove it.");
    if (const std::size_t n_written = n_geometries_in(text); n_written > n_features)
      warnings.push_back(file + ": only " + to_text(n_features) + " of " + to_text(n_written) +
                         " features are read. Check that each has the type \"Feature\" and an id "
                         "of its own, and that all are in one collection.");
    return result;
  }
#else
  FractureRecords parse_geojson(const std::string &, const std::string &file, const RecordRequest &,
                                Warnings &)
  {
    refuse_without_gdal(file);
  }
#endif
} // namespace msxfem::input
