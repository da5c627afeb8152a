// dfnWorks' polygons: "nPolygons: 2", then for each the count of its corners and "{x, y, z}" for
// each of those.

#include "io/input/fractures/formats/surface_format.h"

namespace msxfem::input
{
  namespace
  {
    constexpr std::string_view count_key = "npolygons:";

    bool is_count_line(const WordLines &lines)
    {
      return starts_with(lines.keyword(), count_key);
    }

    /// Removes "{x, y, z}" from the start of `text`.
    Corner take_corner(std::string_view &text, const std::string &place)
    {
      const std::size_t close = text.find('}');
      std::vector<std::string_view> numbers;
      if (starts_with(text, "{") && close != std::string_view::npos)
        numbers = split(text.substr(1, close - 1), ',');
      if (numbers.size() != 3)
        refuse(place, in_quotes(text) + " stands where a corner {x, y, z} belongs. Check the "
                                        "polygon, and its count of corners.");
      text.remove_prefix(close + 1);
      return {finite_number(numbers[0], place), finite_number(numbers[1], place),
              finite_number(numbers[2], place)};
    }

    void read_braced_polygon(WordLines &lines, Surfaces &surfaces)
    {
      const std::string place = lines.place();
      std::string_view rest = lines.line;
      const std::string_view count = take_word(rest, " \t{");
      const long long n_corners = whole_number(count, place);
      std::vector<Corner> corners;
      while (static_cast<long long>(corners.size()) < n_corners)
      {
        if (rest = trim(rest); rest.empty())
        {
          lines.require_next("the polygon's last corner");
          rest = lines.line;
        }
        corners.push_back(take_corner(rest, lines.place()));
      }
      if (rest = trim(rest); !rest.empty() && rest[0] != '#' && !starts_with(rest, "//"))
        refuse(lines.place(), in_quotes(rest) + " follows the polygon's " + std::string(count) +
                                  " corners. Correct their count.");
      surfaces.add_polygon(corners, place);
    }

    bool is_dfnworks(const FileSample &sample)
    {
      WordLines lines(sample.head, "");
      while (lines.next() && !is_count_line(lines))
        continue;
      return lines.next() && !contains(lines.word(0), ",") &&
             (contains(lines.line, "{") || lines.words.size() == 1);
    }

    void parse_dfnworks(const std::string &bytes, Surfaces &surfaces)
    {
      const std::string text = surfaces.decoded(bytes);
      long long n_declared = 0;
      long long n_read = 0;
      bool has_count = false;
      for (WordLines lines(text, surfaces.file); lines.next();)
        if (is_count_line(lines))
        {
          std::string_view rest = lines.line.substr(count_key.size());
          n_declared += whole_number(take_word(rest), lines.place());
          has_count = true;
        }
        else if (has_count || contains(lines.line, "{"))
        {
          surfaces.begin(std::to_string(++n_read));
          read_braced_polygon(lines, surfaces);
        }
      if (n_read != n_declared)
        refuse(surfaces.file, "nPolygons is " + std::to_string(n_declared) + ", but " +
                                  std::to_string(n_read) +
                                  " polygons follow. Correct it, unless the file is cut short.");
    }
  } // namespace

  const SurfaceFormat dfnworks_format = {"a file of dfnWorks polygons", nullptr, is_dfnworks,
                                         parse_dfnworks};
} // namespace msxfem::input
