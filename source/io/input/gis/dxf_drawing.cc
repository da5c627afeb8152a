// A drawing is a list of pairs of lines: a group code, and its value. Code 0 starts an object.

#include "io/input/gis/dxf_drawing.h"

#include "io/input/gis/fit_spline.h"
#include "io/input/text/numbers.h"
#include "io/input/text/text_file.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace msxfem::input
{
  namespace
  {
    std::string_view take_trimmed_line(std::string_view &text)
    {
      const std::string_view line = take_line(text);
      return trim(line.substr(0, line.find('\r')));
    }

    struct DxfObject
    {
      struct Group
      {
        int code;
        std::string_view value;
      };

      /// Takes the groups up to the next object from `rest`, which starts on this line.
      DxfObject(std::string_view &rest, const std::size_t line) : line(line)
      {
        for (std::string_view ahead = rest; !ahead.empty(); rest = ahead)
        {
          const std::string_view word = take_trimmed_line(ahead);
          const double code = to_whole_number(word).value_or(-1);
          if (code == 0 && !groups.empty())
            break;
          groups.push_back({int(std::clamp(code, -1., 9999.)), take_trimmed_line(ahead)});
          text.append(word).append("\n").append(groups.back().value).append("\n");
        }
        type = canonical(value(0));
      }

      std::string_view value(const int code) const
      {
        const auto found = std::find_if(groups.begin(), groups.end(),
                                        [&](const Group &group) { return group.code == code; });
        return found == groups.end() ? std::string_view() : found->value;
      }

      bool has(const int code) const { return !value(code).empty(); }

      bool has_flag(const int code, const unsigned int bits) const
      {
        const double flags = std::clamp(to_whole_number(value(code)).value_or(0), 0., 65535.);
        return (static_cast<unsigned int>(flags) & bits) != 0;
      }

      std::string name(const int code) const { return as_utf8(std::string(value(code))); }

      std::size_t line;

      /// Without blanks round the lines, which GDAL would take as parts of the names.
      std::string text;
      std::string type;
      std::vector<Group> groups;
    };

    /// By the value of $INSUNITS.
    std::string drawing_unit(const std::string_view code)
    {
      static const std::vector<std::string_view> names =
          split(",inches,feet,miles,millimetres,centimetres,,kilometres,microinches,mils,yards,"
                "angstroms,nanometres,micrometres,decimetres,decametres,hectometres,gigametres,"
                "astronomical units,light years,parsecs,US survey feet,US survey inches,"
                "US survey yards,US survey miles",
                ',');
      const double number = to_whole_number(code).value_or(-1);
      return number >= 0 && number < names.size() ? std::string(names[std::size_t(number)])
                                                  : "the unknown unit " + in_quotes(code);
    }

    FitSpline fit_spline_of(const DxfObject &object, const std::string &file)
    {
      FitSpline spline;
      spline.is_closed = object.has_flag(70, 1);
      double x = 0;
      for (std::size_t i = 0; i < object.groups.size(); ++i)
      {
        const auto [code, text] = object.groups[i];
        if (!(code >= 11 && code <= 13) && !(code >= 21 && code <= 23))
          continue;
        const std::optional<double> value = to_number(text, contains(text, ",") ? ',' : '.');
        if (!value || !std::isfinite(*value))
          refuse(line_place(file, object.line + 2 * i + 1), number_problem(text));
        if (code < 20)
          x = *value;
        else if (code == 21)
          spline.points.emplace_back(x, *value);
        else
          (code == 22 ? spline.start_tangent : spline.end_tangent).emplace(x, *value);
      }
      return spline;
    }

    /// The first groups of another type of object, on the same layer and in the same space.
    std::string start_as(const std::string &type, const DxfObject &object)
    {
      std::string text = "0\n" + type + "\n";
      for (const int code : {8, 67})
        if (object.has(code))
          text.append(std::to_string(code)).append("\n").append(object.value(code)).append("\n");
      return text;
    }

    std::string as_polyline(const DxfObject &object, const std::string &file)
    {
      const std::vector<FitSpline::Point> points = fit_spline_of(object, file).sampled();
      std::string text = start_as("LWPOLYLINE", object);
      text += "90\n" + std::to_string(points.size()) + "\n";
      for (const FitSpline::Point &point : points)
        text += "10\n" + to_text(point.real()) + "\n20\n" + to_text(point.imag()) + "\n";
      return text;
    }

    /// Whether GDAL reads it, or it cannot be a trace.
    bool is_accounted_for(const std::string &type)
    {
      return is_one_of(type,
                       {"line",      "lwpolyline", "polyline", "vertex",      "seqend",
                        "mline",     "arc",        "circle",   "ellipse",     "spline",
                        "point",     "text",       "mtext",    "attdef",      "attrib",
                        "hatch",     "solid",      "3dface",   "leader",      "mleader",
                        "dimension", "viewport",   "wipeout",  "multileader", "arcdimension"});
    }

    class DrawingScanner
    {
    public:
      explicit DrawingScanner(const std::string &file) : file(file) {}

      void add(const DxfObject &object)
      {
        const std::string &type = object.type;
        if (type == "section")
          begin_section(object);
        else if (type == "block")
        {
          contents = &blocks[lower_case(object.name(2))];
          if (object.has_flag(70, 4 | 8))
            contents->file = object.name(object.has(1) ? 1 : 2);
        }
        else if (type == "endblk" || type == "endsec")
          contents = nullptr;
        else if (contents)
          return add_entity(object);
        write(object, object.text);
      }

      Drawing finish()
      {
        // Blocks may hold each other, also in a ring.
        using Placed = std::pair<const Contents *, std::string>;
        std::set<Placed> seen;
        for (std::vector<Placed> open = {{&model, "0"}}; !open.empty();)
        {
          const Placed placed = open.back();
          open.pop_back();
          if (!seen.insert(placed).second)
            continue;
          if (!placed.first->file.empty())
            drawing.absent_blocks.insert(placed.first->file);
          for (const auto &[type, own_layer, name] : placed.first->items)
          {
            const std::string &layer = own_layer == "0" ? placed.second : own_layer;
            if (type != "insert")
              drawing.unread[layer].insert(name);
            else if (const auto block = blocks.find(lower_case(name)); block != blocks.end())
              open.emplace_back(&block->second, layer);
            else
              drawing.absent_blocks.insert(name);
          }
        }
        return std::move(drawing);
      }

    private:
      /// Of a block, or of the model.
      struct Contents
      {
        /// The type, layer and name of the objects that GDAL does not tell enough of.
        std::set<std::array<std::string, 3>> items;

        /// Of an external reference.
        std::string file;
      };

      void begin_section(const DxfObject &object)
      {
        contents = canonical(object.value(2)) == "entities" ? &model : nullptr;

        // GDAL cannot start with the blocks.
        if (!std::exchange(has_section, true) && canonical(object.value(2)) == "blocks")
          write(object, "0\nSECTION\n2\nHEADER\n0\nENDSEC\n");
        for (std::size_t i = 1; i < object.groups.size(); ++i)
          if (object.groups[i - 1].code == 9 && canonical(object.groups[i - 1].value) == "insunits")
            drawing.unit = drawing_unit(object.groups[i].value);
      }

      void add_entity(const DxfObject &object)
      {
        const std::string &type = object.type;
        if (!is_one_of(type, {"vertex", "attrib", "seqend"}))
          is_invisible = object.has_flag(60, 1);

        // A smoothed polyline keeps the corners of its frame among its vertices.
        if (is_invisible || (type == "vertex" && object.has_flag(70, 16)))
          return write(object, "");

        const std::string layer = object.has(8) ? lower_case(object.name(8)) : "0";
        if (!object.has_flag(67, 1) && !is_accounted_for(type))
          contents->items.insert({type, layer, object.name(type == "insert" ? 2 : 0)});

        // GDAL would give the lines of a dimension as if they were drawn. A point is left out.
        std::string text = object.text;
        if (is_one_of(type, {"dimension", "arcdimension", "leader", "mleader", "multileader"}))
          text = start_as("POINT", object) + "10\n0\n20\n0\n";
        else if (type == "spline" && !object.has(10) && object.has(11))
          text = as_polyline(object, file);
        if (!object.has(8) && contents != &model)
          text += "8\n0\n";
        write(object, text);
      }

      /// Puts `text` in the place of the object.
      void write(const DxfObject &object, const std::string_view text)
      {
        if (drawing.line_in_file(line) != object.line)
          drawing.file_lines[line] = object.line;
        drawing.text += text;
        line += std::count(text.begin(), text.end(), '\n');
      }

      const std::string &file;
      Drawing drawing;
      std::size_t line = 1;

      Contents model;
      std::map<std::string, Contents> blocks;

      /// Null between blocks, and in other sections.
      Contents *contents = nullptr;
      bool has_section = false;
      bool is_invisible = false;
    };
  } // namespace

  std::size_t Drawing::line_in_file(const std::size_t line_in_text) const
  {
    const auto before = std::prev(file_lines.upper_bound(std::max<std::size_t>(line_in_text, 1)));
    return before->second + line_in_text - before->first;
  }

  Drawing scan_drawing(std::string_view bytes, const std::string &file)
  {
    if (starts_with(bytes, "AutoCAD Binary DXF"))
      refuse(file, "this is binary DXF. Save the drawing as ASCII DXF.");
    bytes.remove_prefix(starts_with(bytes, "\uFEFF") ? 3 : 0);
    DrawingScanner scanner(file);
    for (std::size_t line = 1; !bytes.empty();)
    {
      const DxfObject object(bytes, line);
      scanner.add(object);
      if (object.type == "eof")
        return scanner.finish();
      line += 2 * object.groups.size();
    }
    refuse(file, "this is no DXF drawing, or it is cut short: EOF does not end it. Export it "
                 "again.");
  }
} // namespace msxfem::input
