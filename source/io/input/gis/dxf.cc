#include "io/input/gis/gis.h"
#include "io/input/gis/gis_features.h"
#include "io/input/limits.h"
#include "io/input/text/numbers.h"

#include <algorithm>
#include <fstream>
#include <set>
#include <utility>

namespace msxfem::input
{
#ifdef MSXFEM_WITH_GDAL
  namespace
  {
    /// What GDAL does not tell of a drawing.
    struct Drawing
    {
      bool is_in_feet = false;

      /// The layers with dimensions or leaders that are not marked by a subclass.
      std::set<std::string> annotated_layers;
    };

    /// A drawing is a list of pairs of lines: a group code, and its value.
    Drawing scan_drawing(const std::string &path)
    {
      Drawing drawing;
      std::ifstream in(path, std::ios::binary);
      std::string entity;
      std::string variable;
      std::string layer;
      for (std::string code_line, value_line;
           std::getline(in, code_line) && std::getline(in, value_line);)
      {
        const std::string code = canonical(code_line);
        const std::string value = canonical(value_line);
        if (code == "autocadbinarydxf")
          refuse(path, "this is binary DXF. Save the drawing as ASCII DXF.");
        if (code == "9")
          variable = value;
        else if (code == "70" && std::exchange(variable, "") == "insunits")
          drawing.is_in_feet = is_one_of(value, {"2", "21"});
        else if (code == "8")
          layer = value;
        else if (code == "100")
          entity.clear();
        else if (code == "0")
        {
          if (is_one_of(entity, {"dimension", "leader"}))
            drawing.annotated_layers.insert(layer);
          if ((entity = value) == "eof")
            return drawing;
        }
      }
      refuse(path, "this is no DXF drawing, or it is cut short: EOF does not end it. Export it "
                   "again.");
    }

    std::string text_field(OGRFeatureH feature, const char *const name)
    {
      const int field = OGR_F_GetFieldIndex(feature, name);
      return field < 0 ? "" : as_utf8(OGR_F_GetFieldAsString(feature, field));
    }

    /// Removes all but lines from a geometry, such as the label of a block. False if none is left.
    bool keep_lines(OGRGeometryH geometry, std::size_t &n_removed)
    {
      const OGRwkbGeometryType type = OGR_GT_Flatten(OGR_G_GetGeometryType(geometry));
      if (!OGR_GT_IsSubClassOf(type, wkbGeometryCollection))
      {
        n_removed += OGR_GT_IsCurve(type) ? 0 : 1;
        return OGR_GT_IsCurve(type);
      }
      for (int part = OGR_G_GetGeometryCount(geometry) - 1; part >= 0; --part)
        if (!keep_lines(OGR_G_GetGeometryRef(geometry, part), n_removed))
          OGR_G_RemoveGeometry(geometry, part, 1);
      return !OGR_G_IsEmpty(geometry);
    }

    bool is_annotation(OGRFeatureH feature)
    {
      const std::string classes = text_field(feature, "SubClasses");
      return contains(classes, "Dimension") || contains(classes, "Leader") ||
             text_field(feature, "PaperSpace") == "1";
    }
  } // namespace

  FractureRecords read_dxf(const std::string &path, const RecordRequest &request,
                           Warnings &warnings)
  {
    require_file(path, limits::fracture_file_bytes);
    if (request.dim != 2)
      refuse(path, "DXF is read only as traces in 2D. Export the surfaces as STL or OBJ.");
    const Drawing drawing = scan_drawing(path);
    const Confinement confinement;
    const auto dataset = open_dataset(path, path, "DXF", GDAL_OF_VECTOR);

    std::set<std::string> wanted;
    for (const std::string_view name : split(request.layer, ','))
      wanted.insert(lower_case(name));
    std::set<std::string> layers;
    std::set<std::string> taken;
    std::size_t n_left_out = 0;
    const auto is_trace = [&](OGRFeatureH feature, FractureRecord &)
    {
      const std::string layer = text_field(feature, "Layer");
      OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
      std::size_t n_others = !geometry || is_annotation(feature) ? 1 : 0;
      const bool has_lines = n_others == 0 && keep_lines(geometry, n_others);
      if (has_lines)
        layers.insert(layer);
      if (!wanted.empty() && wanted.count(lower_case(layer)) == 0)
        return false;
      n_left_out += n_others;
      if (has_lines)
        taken.insert(lower_case(layer));
      return has_lines;
    };
    FractureRecords result =
        read_features(GDALDatasetGetLayer(dataset.get(), 0), path, request, is_trace, warnings);

    if (layers.empty())
      refuse(path, "the drawing has no lines. Draw the traces as lines or polylines.");
    const std::string names = listed({layers.begin(), layers.end()});
    for (const std::string &name : wanted)
      if (taken.count(name) == 0)
        refuse(path, "no line lies on a layer " + in_quotes(name) +
                         ". Set Fractures/Layer to some of " + names + ".");
    if (wanted.empty() && layers.size() > 1)
      warnings.push_back(path + ": the lines of all layers are taken as fractures: " + names +
                         ". If some are frames or contours, set Fractures/Layer.");
    if (n_left_out > 0)
      warnings.push_back(
          path + ": " + to_text(n_left_out) +
          " texts, points, areas, dimensions or objects in paper space are left out.");
    for (const std::string &layer : taken)
      if (drawing.annotated_layers.count(canonical(layer)) > 0)
        warnings.push_back(path + ": the lines of dimensions on the layer " + in_quotes(layer) +
                           " cannot be told from traces. Move them to another layer.");
    if (drawing.is_in_feet)
      warnings.push_back(path + ": the drawing is in feet, and coordinates are not converted to "
                                "metres. Scale it, or give all other values in units that fit.");
    result.system = read_prj(path, warnings);
    return result;
  }
#else
  FractureRecords read_dxf(const std::string &path, const RecordRequest &, Warnings &)
  {
    refuse_without_gdal(path);
  }
#endif
} // namespace msxfem::input
