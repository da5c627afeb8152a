// FracMan's .fab: sections between BEGIN and END lines.

#include "io/input/fractures/formats/length_unit.h"
#include "io/input/fractures/formats/surface_format.h"

#include <map>

namespace msxfem::input
{
  namespace
  {
    class FabReader
    {
    public:
      FabReader(const std::string_view text, Surfaces &surfaces)
          : lines(text, surfaces.file), surfaces(surfaces)
      {
      }

      void read()
      {
        while (lines.next())
        {
          if (lines.keyword() != "begin")
            refuse(lines.place(), in_quotes(lines.line) +
                                      " stands outside the BEGIN and END of FracMan's sections. "
                                      "Remove it, or export the file again.");
          read_section(std::string(lines.word(1)));
        }
        if (n_declared && *n_declared != n_read)
          surfaces.warn("the header counts " + std::to_string(*n_declared) + " fractures, but " +
                        std::to_string(n_read) + " follow, and those are read.");
      }

    private:
      void read_section(const std::string &title)
      {
        const std::string section = lower_case(title);
        end = "END " + title;
        if (section == "format")
        {
          properties.clear();
          sets.clear();
        }
        if (contains(section, "fracture"))
          surfaces.set_columns(properties);
        for (lines.require_next(end); lines.keyword() != "end"; lines.require_next(end))
          if (section == "format")
            read_setting();
          else if (section == "properties")
            properties.push_back(quoted_name());
          else if (section == "sets")
            read_set();
          else if (section == "fracture")
            read_polygon();
          else if (section == "tessfracture")
            read_tessellation();
          else if (!contains(section, "propert"))
            surfaces.warn("the section " + in_quotes(title) + " is not read.");
      }

      std::string key() const { return canonical(lines.line.substr(0, lines.line.find('='))); }

      std::string_view value() const
      {
        const std::size_t equals = lines.line.find('=');
        if (equals == std::string_view::npos)
          refuse(lines.place(), in_quotes(lines.line) + " is not of the form key = value. Check "
                                                        "the line, and the END of its section.");
        return trim(lines.line.substr(equals + 1));
      }

      /// From `Prop1 = (Real*4) "Aperture"`.
      std::string quoted_name() const
      {
        const std::string_view text = value();
        return std::string(
            unquoted(starts_with(text, "(") ? text.substr(text.find(')') + 1) : text));
      }

      void read_set()
      {
        const std::string label = key();
        sets[label.substr(starts_with(label, "set") ? 3 : 0)] = quoted_name();
      }

      void read_setting()
      {
        const std::string name = key();
        const std::string_view text = unquoted(value());
        if (name == "format" && canonical(text) != "ascii")
          refuse(lines.place(), "FracMan's format " + in_quotes(text) +
                                    " is not read. Export the fractures as ASCII.");
        if (name == "lengthunit" || name == "lengthunits")
        {
          const double metres = metres_in(text, lines.place());
          if (metres != unit.value_or(metres))
            refuse(lines.place(), "the unit of length changes. Export all parts in one.");
          unit = metres;
          warn_unless_metres(text, lines.place(), surfaces);
        }
        if (name == "xaxis" && canonical(text) != "east")
          surfaces.warn("its x axis points to " + in_quotes(text) +
                        ". The coordinates are taken as they are, so the side East lies there.");
        if (name == "nofractures" || name == "notessfractures")
          n_declared = n_declared.value_or(0) + whole_number(text, lines.place());
      }

      void begin_fracture(const std::size_t set_word)
      {
        const auto set = sets.find(std::string(lines.word(set_word)));
        surfaces.begin(lines.word(0), set == sets.end() ? lines.word(set_word) : set->second);
        ++n_read;
      }

      /// The properties on the current line, from this word on.
      Surfaces::Values values_from(const std::size_t first) const
      {
        return [words = lines.words, place = lines.place(), first,
                n = properties.size()](const std::size_t column)
        {
          if (words.size() != first + n)
            refuse(place, "the line does not end in the " + std::to_string(n) +
                              " values that PROPERTIES names. Export the file again.");
          return finite_number(words[first + column], place);
        };
      }

      /// "id corners set properties", "number x y z" for each corner, and "0" with the normal.
      void read_polygon()
      {
        const std::string place = lines.place();
        const long long n_corners = lines.whole_number(1);
        const Surfaces::Values values = values_from(3);
        begin_fracture(2);
        std::vector<Corner> corners;
        for (lines.require_next(end); static_cast<long long>(corners.size()) < n_corners;
             lines.require_next(end))
          corners.push_back(lines.corner(1));
        if (lines.word(0) != "0" || lines.words.size() < 4)
          refuse(lines.place(), "a 0 and the normal should follow the fracture's " +
                                    std::to_string(n_corners) + " corners. Check their count.");
        surfaces.add_polygon(corners, place, values);
      }

      /// "id nodes faces set", "number x y z" for each node, and for each face "number corners",
      /// the corners' nodes and the properties.
      void read_tessellation()
      {
        if (lines.words.size() < 4)
          refuse(lines.place(), "a tessellated fracture starts with its number, the counts of its "
                                "nodes and faces, and its set. Export the file again.");
        const long long n_nodes = lines.whole_number(1);
        const long long n_faces = lines.whole_number(2);
        if (n_faces < 1)
          refuse(lines.place(), "the tessellated fracture has no face. Remove it.");
        begin_fracture(3);
        std::map<long long, Corner> nodes;
        for (long long i = 0; i < n_nodes; ++i)
        {
          lines.require_next(end);
          if (!nodes.emplace(lines.whole_number(0), lines.corner(1)).second)
            refuse(lines.place(), "the node's number is taken. Check the count of nodes.");
        }
        for (long long i = 0; i < n_faces; ++i)
        {
          lines.require_next(end);
          std::vector<Corner> corners;
          for (long long n_left = lines.whole_number(1); n_left > 0; --n_left)
          {
            const auto node = nodes.find(lines.whole_number(2 + corners.size()));
            if (node == nodes.end())
              refuse(lines.place(), "the fracture has no node " +
                                        in_quotes(lines.word(2 + corners.size())) +
                                        ". Correct the face.");
            corners.push_back(node->second);
          }
          surfaces.add_face(corners, lines.place(), values_from(2 + corners.size()));
        }
      }

      WordLines lines;
      Surfaces &surfaces;
      std::string end;
      std::vector<std::string> properties;
      std::map<std::string, std::string> sets;
      std::optional<double> unit;
      std::optional<long long> n_declared;
      long long n_read = 0;
    };

    bool is_fab(const FileSample &sample)
    {
      for (WordLines lines(sample.head, ""); lines.next();)
        if (lines.keyword() == "begin" && lines.keyword(1) == "format")
          return true;
      return false;
    }

    void parse_fab(const std::string &bytes, Surfaces &surfaces)
    {
      FabReader(surfaces.decoded(bytes), surfaces).read();
    }
  } // namespace

  const SurfaceFormat fracman_format = {"a FracMan file", ".fab", is_fab, parse_fab};
} // namespace msxfem::input
