// GOCAD's triangulated surfaces. Headers are free text whose braces need not match, so a line is
// known by its first word alone.

#include "io/input/fractures/formats/length_unit.h"
#include "io/input/fractures/formats/surface_format.h"
#include "io/input/text/numbers.h"

#include <algorithm>
#include <unordered_map>

namespace msxfem::input
{
  namespace
  {
    using Words = std::vector<std::string_view>;

    bool is_among(const std::string_view word, std::string_view list)
    {
      while (!list.empty())
        if (take_word(list) == word)
          return true;
      return false;
    }

    /// Horizons and boundaries have many types, so any other than these counts as one.
    bool may_be_fracture(const std::string &type)
    {
      return contains(type, "fault") || contains(type, "fracture") ||
             is_one_of(type, {"", "joint", "thrust", "none", "unknown", "undefined"});
    }

    /// The words of a line after its first. One in quotation marks may hold blanks.
    Words arguments_of(const WordLines &lines)
    {
      Words words;
      for (std::string_view rest = lines.line.substr(lines.word(0).size());
           !(rest = trim(rest)).empty();)
      {
        const std::size_t close = rest[0] == '"' ? rest.find('"', 1) : std::string_view::npos;
        if (close == std::string_view::npos)
          words.push_back(take_word(rest));
        else
        {
          words.push_back(rest.substr(1, close - 1));
          rest.remove_prefix(close + 1);
        }
      }
      return words;
    }

    /// The properties of the vertices, or of the triangles.
    struct PropertyList
    {
      /// Takes a line that describes them, by its keyword without "trgl_".
      void read(const std::string_view keyword, const WordLines &lines)
      {
        if (keyword == "properties")
          names = arguments_of(lines);
        else if (keyword == "units")
          units = arguments_of(lines);
        else if (keyword == "no_data_values")
          no_data = arguments_of(lines);
        else if (keyword == "esizes")
          for (std::size_t i = 1; i < lines.words.size(); ++i)
            sizes.push_back(std::clamp(lines.whole_number(i), 1LL, 1000LL));
      }

      /// A unit stands in brackets, so that the column is not taken for one in the model's units.
      void append_names(std::vector<std::string> &columns) const
      {
        for (std::size_t i = 0; i < names.size(); ++i)
        {
          columns.emplace_back(names[i]);
          if (i < units.size() && !is_among(lower_case(units[i]), "unitless none"))
            columns.back() += " (" + std::string(units[i]) + ")";
        }
      }

      /// From the values that end a line.
      std::optional<double> value(const std::size_t property, std::string_view values,
                                  const std::string &place) const
      {
        const auto size = [&](const std::size_t i) { return i < sizes.size() ? sizes[i] : 1; };
        if (size(property) != 1)
          refuse(place, "the property " + in_quotes(names[property]) +
                            " is a vector. Name one with a single value.");
        for (std::size_t i = 0; i < property; ++i)
          for (long long k = 0; k < size(i); ++k)
            take_word(values);
        const std::string_view word = take_word(values);
        if (word.empty())
          return {};
        const double number = finite_number(word, place);
        if (property < no_data.size() && to_number(no_data[property]) == number)
          return {};
        return number;
      }

      Words names;
      Words units;
      Words no_data;
      std::vector<long long> sizes;
    };

    class GocadReader
    {
    public:
      GocadReader(const std::string_view text, Surfaces &surfaces)
          : lines(text, surfaces.file), surfaces(surfaces)
      {
      }

      void read()
      {
        std::string other_type;
        bool has_surface = false;
        bool is_skipping = false;
        while (lines.next())
        {
          const std::string keyword = lines.keyword();
          if (keyword == "gocad")
          {
            const std::string type = lines.keyword(1);
            is_skipping = type != "tsurf" && type != "model3d" && !contains(type, "group");
            if (is_skipping)
              other_type = lines.word(1);
            if (type == "tsurf")
              read_surface();
            has_surface |= type == "tsurf";
          }
          else if (is_skipping)
            continue;
          else if (is_among(keyword, "vrtx pvrtx atom patom trgl"))
            refuse(lines.place(), "this line belongs to no surface. Start each with GOCAD TSurf.");
          else
            read_axes(keyword, group_axes);
        }
        if (!other_type.empty() && !has_surface)
          refuse(surfaces.file, "this is a GOCAD " + in_quotes(other_type) +
                                    ", which is not read. Export the faults as TSurf surfaces.");
        if (!other_type.empty())
          surfaces.warn("only TSurf objects are read, and not its " + in_quotes(other_type) + ".");
      }

    private:
      struct Axes
      {
        Words units;
        std::string place;
        bool is_depth = false;
      };

      struct Vertex
      {
        Corner position;
        std::string_view values;
      };

      struct Surface
      {
        Axes axes;
        std::string_view name = {};
        std::string type = {};
        PropertyList on_vertices = {};
        PropertyList on_triangles = {};
        std::unordered_map<long long, Vertex> vertices = {};

        /// From the file's coordinates to the model's. Known from the first triangle on.
        std::optional<Corner> factors = {};
      };

      void read_surface()
      {
        Surface surface{group_axes};
        for (lines.require_next("END"); lines.keyword() != "end"; lines.require_next("END"))
        {
          const std::string keyword = lines.keyword();
          if (keyword == "vrtx" || keyword == "pvrtx")
            surface.vertices[lines.whole_number(1)] = {lines.corner(2), text_from(5)};
          else if (keyword == "atom" || keyword == "patom")
          {
            const Vertex original = vertex(surface, 2);
            surface.vertices[lines.whole_number(1)] = {
                original.position, lines.words.size() > 3 ? text_from(3) : original.values};
          }
          else if (keyword == "trgl")
            read_triangle(surface);
          else if (keyword == "gocad")
            refuse(lines.place(), "the surface above has no END, so it may be cut short. Export "
                                  "it again.");
          else if (surface.vertices.empty())
            read_header(keyword, surface);
          else if (!is_among(keyword, "tface bstone border") &&
                   lines.line.find_first_of(":{}") == std::string_view::npos)
            refuse(lines.place(), in_quotes(lines.word(0)) +
                                      " does not belong among the vertices and triangles of a "
                                      "GOCAD surface. Correct or remove the line.");
        }
      }

      void read_header(const std::string &keyword, Surface &surface) const
      {
        read_axes(keyword, surface.axes);
        if (keyword == "geological_type")
          surface.type = lower_case(unquoted(lines.argument()));
        else if (keyword == "stratigraphic_position" && surface.type.empty())
          surface.type = "horizon";
        else if (starts_with(keyword, "trgl_"))
          surface.on_triangles.read(keyword.substr(5), lines);
        else
          surface.on_vertices.read(keyword, lines);

        // "name: F1", perhaps after "HDR" or "HEADER {".
        std::string_view entry = keyword == "hdr" ? lines.argument() : lines.line;
        if (starts_with(keyword, "header") && contains(entry, "{"))
        {
          entry.remove_prefix(entry.find('{') + 1);
          entry = entry.substr(0, entry.find('}'));
        }
        const std::size_t colon = entry.find_first_of(":=");
        if (surface.name.empty() && colon != std::string_view::npos &&
            canonical(entry.substr(0, colon)) == "name")
          surface.name = unquoted(entry.substr(colon + 1));
      }

      void read_axes(const std::string &keyword, Axes &axes) const
      {
        if (keyword == "axis_unit")
        {
          axes.units = arguments_of(lines);
          axes.place = lines.place();
          if (axes.units.size() != 3)
            refuse(axes.place, "AXIS_UNIT needs a unit for each of x, y and z. Correct it.");
        }
        if (keyword != "zpositive")
          return;
        const std::string direction = canonical(lines.argument());
        if (direction != "depth" && direction != "elevation")
          refuse(lines.place(),
                 "ZPOSITIVE is " + in_quotes(lines.argument()) + ". Make it Depth or Elevation.");
        axes.is_depth = direction == "depth";
      }

      /// Turns z upwards, and brings all axes to the unit of the first surface's x.
      Corner factors_of(const Axes &axes)
      {
        Corner factors = {1, 1, axes.is_depth ? -1. : 1.};
        if (model_unit.empty())
        {
          model_unit = axes.units.empty() ? "m" : axes.units[0];
          warn_unless_metres(model_unit, axes.place, surfaces);
        }
        for (std::size_t axis = 0; axis < axes.units.size(); ++axis)
        {
          const double ratio =
              metres_in(axes.units[axis], axes.place) / metres_in(model_unit, axes.place);
          factors[axis] *= ratio;
          if (ratio != 1)
            surfaces.warn("coordinates in " + in_quotes(axes.units[axis]) + " are converted to " +
                          in_quotes(model_unit) + ", the unit of the first x axis and of the box.");
        }
        return factors;
      }

      void begin_triangles(Surface &surface)
      {
        surface.factors = Corner{1, 1, 1};
        if (!surfaces.begin(surface.name))
          return;
        surface.factors = factors_of(surface.axes);
        std::vector<std::string> columns;
        surface.on_triangles.append_names(columns);
        surface.on_vertices.append_names(columns);
        surfaces.set_columns(columns);
        if (!may_be_fracture(surface.type))
          surfaces.warn("the surface " + in_quotes(surface.name) + " is of the type " +
                        in_quotes(surface.type) + ", and is read as a fracture. " +
                        surfaces.request.section + "/Layer chooses one surface.");
      }

      /// A triangle takes its own value, or the mean of those that its vertices have.
      void read_triangle(Surface &surface)
      {
        if (!surface.factors)
          begin_triangles(surface);
        const std::array vertices = {vertex(surface, 1), vertex(surface, 2), vertex(surface, 3)};
        std::vector<Corner> corners(3);
        for (int i = 0; i < 3; ++i)
          for (int axis = 0; axis < 3; ++axis)
            corners[i][axis] = vertices[i].position[axis] * (*surface.factors)[axis];
        const std::string place = lines.place();
        const auto values = [&](const std::size_t column) -> std::optional<double>
        {
          const std::size_t n_own = surface.on_triangles.names.size();
          if (column < n_own)
            return surface.on_triangles.value(column, text_from(4), place);
          std::optional<double> mean;
          int n = 0;
          for (const Vertex &corner : vertices)
            if (const auto value = surface.on_vertices.value(column - n_own, corner.values, place))
              mean = mean.value_or(0) + (*value - mean.value_or(0)) / ++n;
          return mean;
        };
        surfaces.add_polygon(corners, place, values);
      }

      Vertex vertex(const Surface &surface, const std::size_t word) const
      {
        const auto found = surface.vertices.find(lines.whole_number(word));
        if (found == surface.vertices.end())
          refuse(lines.place(), "the surface has no vertex " + in_quotes(lines.word(word)) +
                                    " above this line. Correct the number.");
        return found->second;
      }

      std::string_view text_from(const std::size_t word) const
      {
        return word < lines.words.size()
                   ? lines.line.substr(lines.words[word].data() - lines.line.data())
                   : std::string_view();
      }

      WordLines lines;
      Surfaces &surfaces;

      /// Those of a model or group hold for members without their own.
      Axes group_axes;
      std::string_view model_unit;
    };

    bool is_gocad(const FileSample &sample)
    {
      for (WordLines lines(sample.head, ""); lines.next();)
        if (lines.keyword() == "gocad" &&
            (lines.words.size() == 2 || (lines.words.size() == 3 && is_number(lines.word(2)))) &&
            is_among(lines.keyword(1), "tsurf pline vset tsolid sgrid voxet well gsurf model3d "
                                       "homogeneousgroup heterogeneousgroup"))
          return true;
      return false;
    }

    void parse_gocad(const std::string &bytes, Surfaces &surfaces)
    {
      GocadReader(surfaces.decoded(bytes), surfaces).read();
    }
  } // namespace

  const SurfaceFormat gocad_format = {"a GOCAD file", ".ts", is_gocad, parse_gocad};
} // namespace msxfem::input
