#include "io/input/gis/dxf_drawing.h"
#include "io/input/gis/gis.h"
#include "io/input/gis/gis_features.h"
#include "io/input/limits.h"
#include "io/input/text/numbers.h"

#include <cstdint>
#include <regex>

namespace msxfem::input
{
#ifdef MSXFEM_WITH_GDAL
  namespace
  {
    /// Shows GDAL the text of a drawing as a file.
    class DrawingInMemory
    {
    public:
      explicit DrawingInMemory(Drawing &drawing)
          : path("/vsimem/" + std::to_string(reinterpret_cast<std::uintptr_t>(this)) + ".dxf")
      {
        VSIFCloseL(VSIFileFromMemBuffer(
            path.c_str(), reinterpret_cast<GByte *>(drawing.text.data()), drawing.text.size(), 0));
      }

      DrawingInMemory(const DrawingInMemory &) = delete;
      DrawingInMemory &operator=(const DrawingInMemory &) = delete;
      ~DrawingInMemory() { VSIUnlink(path.c_str()); }

      const std::string path;
    };

    /// Every line of a block comes with its own layer, or on layer 0 with that of the block.
    FractureRecords read_entities(Drawing &drawing, const std::string &path,
                                  const RecordRequest &request, const FeatureHook &hook,
                                  Warnings &warnings)
    {
      const Confinement confinement;
      const GdalOption inlined("DXF_INLINE_BLOCKS", "TRUE");
      const GdalOption apart("DXF_MERGE_BLOCK_GEOMETRIES", "FALSE");
      const DrawingInMemory copy(drawing);
      try
      {
        const auto dataset = open_dataset(copy.path, path, "DXF", GDAL_OF_VECTOR);
        return read_features(GDALDatasetGetLayer(dataset.get(), 0), path, request, hook, warnings);
      }
      catch (const InputError &error)
      {
        std::cmatch found;
        if (!std::regex_search(error.what(), found,
                               std::regex(R"(\([^(]*line (\d+) of /vsimem/\d+\.dxf)")))
          throw;
        throw InputError(found.prefix().str() + "(error at line " +
                         to_text(drawing.line_in_file(std::stoul(found[1]))) +
                         found.suffix().str());
      }
    }

    /// A sentence on the blocks whose lines are not in the file, or nothing.
    std::string describe_absent_blocks(const Drawing &drawing)
    {
      if (drawing.absent_blocks.empty())
        return "";
      return " External references and blocks that the file does not hold are left out: " +
             listed({drawing.absent_blocks.begin(), drawing.absent_blocks.end()}) +
             ". If they have traces, bind them into the drawing, and export it again.";
    }

    void warn_of_drawing(const Drawing &drawing, const std::set<std::string> &wanted,
                         const std::string &path, Warnings &warnings)
    {
      if (!drawing.absent_blocks.empty())
        warnings.push_back(path + ":" + describe_absent_blocks(drawing));
      std::set<std::string> unread;
      for (const auto &[layer, types] : drawing.unread)
        if (wanted.empty() || wanted.count(layer) > 0)
          unread.insert(types.begin(), types.end());
      if (!unread.empty())
        warnings.push_back(path + ": objects of the kinds " +
                           listed({unread.begin(), unread.end()}) +
                           " are left out. If they are traces, turn them into polylines.");
      if (!drawing.unit.empty())
        warnings.push_back(path + ": the drawing is in " + drawing.unit +
                           ", and coordinates are not converted to metres. Scale it, or give all "
                           "other values in units that fit. If they are metres, correct its "
                           "$INSUNITS.");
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
  } // namespace

  FractureRecords read_dxf(const std::string &path, const RecordRequest &request,
                           Warnings &warnings)
  {
    require_file(path, limits::fracture_file_bytes);
    if (request.dim != 2)
      refuse(path, "DXF is read only as traces in 2D. Export the surfaces as STL or OBJ.");
    Drawing drawing = scan_drawing(read_bytes(path, limits::fracture_file_bytes), path);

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
      std::size_t n_others = !geometry || text_field(feature, "PaperSpace") == "1" ? 1 : 0;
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
    FractureRecords result = read_entities(drawing, path, request, is_trace, warnings);

    if (layers.empty())
      refuse(path, "the drawing has no lines. Draw the traces as lines or polylines." +
                       describe_absent_blocks(drawing));
    const std::string names = listed({layers.begin(), layers.end()});
    for (const std::string &name : wanted)
      if (taken.count(name) == 0)
        refuse(path, "no line lies on a layer " + in_quotes(name) + ". Set " + request.section +
                         "/Layer to some of " + names + "." + describe_absent_blocks(drawing));
    if (wanted.empty() && layers.size() > 1)
      warnings.push_back(path + ": the lines of all layers are taken as fractures: " + names +
                         ". If some are frames or contours, set " + request.section + "/Layer.");
    if (n_left_out > 0)
      warnings.push_back(
          path + ": " + to_text(n_left_out) +
          " texts, points, areas, dimensions or objects in paper space are left out.");
    warn_of_drawing(drawing, wanted, path, warnings);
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
