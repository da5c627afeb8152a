#include "io/input/fields/grid_text.h"

#include "io/input/limits.h"
#include "io/input/text/numbers.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace msxfem::input
{
  namespace
  {
    /// Part of a file, with the number of its first line.
    struct Block
    {
      std::string_view text;
      std::size_t line = 1;

      bool empty() const { return text.empty(); }

      /// Removes the first line, and returns it without its comment.
      std::string_view take()
      {
        const std::string_view whole = take_line(text);
        ++line;
        std::size_t end = starts_with(whole, "%") ? 0 : whole.find('#');
        if (end != std::string_view::npos && is_spreadsheet_error(whole.substr(end)))
          end = whole.size();
        return trim(whole.substr(0, std::min(end, whole.find("--"))));
      }
    };

    constexpr std::string_view blanks = " \t;|\"";
    constexpr std::string_view blanks_and_commas = " \t;|\",";

    template <typename Visitor>
    void for_each_word(Block block, const std::string_view separators, const Visitor &visit)
    {
      while (!block.empty())
      {
        const std::size_t number = block.line;
        std::string_view line = block.take();
        for (auto word = take_word(line, separators); !word.empty();
             word = take_word(line, separators))
          visit(word, number);
      }
    }

    /// Splits "3*0.2" into its count and its value. Counts that are not valid come back as 0.
    std::pair<double, std::string_view> split_repeat(const std::string_view word)
    {
      const std::size_t star = word.find('*');
      if (star == std::string_view::npos)
        return {1, word};
      return {std::max(0., to_whole_number(word.substr(0, star)).value_or(0)),
              word.substr(star + 1)};
    }

    bool is_value(const std::string_view word)
    {
      return is_number(split_repeat(word).second);
    }

    std::string size_text(const std::vector<double> &size)
    {
      std::string text;
      for (const double n : size)
        text += (text.empty() ? "" : " x ") + to_text(n);
      return text;
    }

    /// Commas are decimal marks if that reading gives the grid its size, and else separators.
    char find_decimal_mark(const Block &block, const std::size_t n_expected,
                           const std::string &file)
    {
      if (!contains(block.text, ","))
        return '.';
      DecimalMark mark;
      double count = 0;
      bool are_numbers = true;
      for_each_word(block, blanks,
                    [&](const std::string_view word, const std::size_t line)
                    {
                      count += split_repeat(word).first;
                      are_numbers = are_numbers && is_value(word);
                      mark.observe(split_repeat(word).second, line);
                    });
      const bool has_semicolons = contains(block.text, ";");
      return has_semicolons || (are_numbers && count == n_expected)
                 ? mark.decide(file, has_semicolons)
                 : '.';
    }

    /// Fills a grid that has its size. A raster may hold NaN, as its mark for no data.
    void read_values(PropertyGrid &grid, const Block &block, const std::string &file)
    {
      const auto [nx, ny, nz] = grid.n_cells;
      const std::size_t n_expected = nx * ny * nz;
      const char mark = find_decimal_mark(block, n_expected, file);
      const std::string_view separators = mark == ',' ? blanks : blanks_and_commas;

      // The first pass stores nothing, so that a wrong size or repeat count costs no memory.
      double n_found = 0;
      for_each_word(block, separators,
                    [&](const std::string_view word, const std::size_t line)
                    {
                      const auto [count, text] = split_repeat(word);
                      if (count == 0 || text.empty())
                        refuse(line_place(file, line),
                               in_quotes(word) + " is not a repeat. Write it like 20*0.25.");
                      const std::optional<double> value = to_number(text, mark);
                      if (!value || std::isinf(*value) ||
                          (std::isnan(*value) && grid.format != PropertyGrid::Format::raster))
                        refuse(line_place(file, line) + ", value " + to_text(n_found + 1),
                               number_problem(text));
                      n_found += count;
                    });
      if (n_found != n_expected)
        refuse(file, "from line " + to_text(block.line) + " on there are " + to_text(n_found) +
                         " values, but " + size_text({1. * nx, 1. * ny, 1. * nz}) + " cells need " +
                         to_text(n_expected) +
                         ". Check Material/Property cells, and that no value is missing.");
      grid.values.reserve(n_expected);
      for_each_word(block, separators,
                    [&](const std::string_view word, std::size_t)
                    {
                      const auto [count, text] = split_repeat(word);
                      grid.values.insert(grid.values.end(), static_cast<std::size_t>(count),
                                         to_number(text, mark).value_or(0));
                    });
    }

    /// Moves on to the first line that is mostly numbers, and returns the lines before it.
    std::vector<std::string_view> take_titles(Block &block)
    {
      std::vector<std::string_view> titles;
      for (Block rest = block; !rest.empty(); block = rest)
      {
        const std::string_view line = rest.take();
        std::ptrdiff_t balance = 0;
        for_each_word({line}, blanks_and_commas,
                      [&](const std::string_view word, std::size_t)
                      { balance += is_value(word) ? 1 : -1; });
        if (balance > 0)
          break;
        if (!line.empty())
          titles.push_back(line);
      }
      return titles;
    }

    using RasterHeader = std::map<std::string, std::string_view>;

    PropertyGrid parse_esri(const RasterHeader &header, const Block &block, const std::string &file,
                            const GridRequest &request)
    {
      const auto number = [&](const std::string &key, const std::string &other_key = "")
      {
        const auto found = header.count(key) > 0 ? header.find(key) : header.find(other_key);
        if (found == header.end())
          refuse(file, "the header of this ESRI ASCII grid has no " + key + ". Add it.");
        const std::string_view text = found->second;
        const std::optional<double> value = to_number(text, contains(text, ",") ? ',' : '.');
        if (!value || (!std::isfinite(*value) && key != "nodatavalue"))
          refuse(file + ", " + key, number_problem(text));
        return *value;
      };
      PropertyGrid grid;
      grid.format = PropertyGrid::Format::raster;
      grid.n_cells = grid_size({number("ncols"), number("nrows")}, request, file);
      const double dx = number("cellsize", "dx");
      const double dy = number("cellsize", "dy");
      if (dx <= 0 || dy <= 0)
        refuse(file, "the cell size is not positive. Correct the header.");
      const double west = number("xllcorner", "xllcenter") - header.count("xllcenter") * dx / 2;
      const double south = number("yllcorner", "yllcenter") - header.count("yllcenter") * dy / 2;
      grid.extent = {west, south, west + grid.n_cells[0] * dx, south + grid.n_cells[1] * dy};
      read_values(grid, block, file);
      const double no_data = header.count("nodatavalue") > 0 ? number("nodatavalue") : -9999;
      std::replace(grid.values.begin(), grid.values.end(), no_data, std::nan(""));
      return grid;
    }

    struct Keyword
    {
      std::string name;
      Block data;
    };

    /// The keywords that have numbers up to a slash. None if the text is not in Eclipse's format.
    std::vector<Keyword> find_keywords(Block rest, const std::string &file)
    {
      std::vector<Keyword> keywords;
      std::optional<Keyword> open;
      bool has_numbers = false;
      while (!rest.empty())
      {
        const std::size_t number = rest.line;
        const std::string_view line = rest.take();
        std::string_view data = line;
        const std::string_view first = take_word(data, " \t/");
        if (!has_numbers && !first.empty() && is_letter(first[0]) && !is_number(first))
        {
          const std::string name = lower_case(first);
          for (const char *edit :
               {"include", "box", "equals", "copy", "add", "multiply", "operate"})
            if (name == edit && trim(data).empty())
              refuse(line_place(file, number), "the keyword " + std::string(first) +
                                                   " is not applied here. Export the final "
                                                   "values of the property, and give that file.");
          open = Keyword{std::string(first), {data, number}};
        }
        else
          data = line;
        std::string_view words = data;
        has_numbers = has_numbers || (open && is_value(take_word(words, " \t/,;")));
        if (const std::size_t slash = data.find('/'); open && slash != std::string_view::npos)
        {
          const char *const start = open->data.text.data();
          open->data.text = std::string_view(start, data.data() + slash - start);
          if (has_numbers)
            keywords.push_back(*open);
          open.reset();
          has_numbers = false;
        }
      }
      if (open && has_numbers && !keywords.empty())
        refuse(line_place(file, open->data.line),
               "no slash ends the values of " + open->name + ". Check that the file is complete.");
      return keywords;
    }

    PropertyGrid parse_eclipse(const std::vector<Keyword> &keywords, const std::string &file,
                               const GridRequest &request)
    {
      std::vector<double> declared;
      std::vector<std::string> names;
      std::vector<Block> matches;
      for (const Keyword &keyword : keywords)
        if (const std::string name = lower_case(keyword.name);
            name == "dimens" || name == "specgrid")
        {
          declared.clear();
          for_each_word(keyword.data, blanks_and_commas,
                        [&](const std::string_view word, std::size_t)
                        {
                          const auto [count, text] = split_repeat(word);
                          for (int i = 0; i < count && declared.size() < 3; ++i)
                            declared.push_back(to_number(text).value_or(0));
                        });
          declared.resize(3);
        }
        else
        {
          names.push_back(keyword.name);
          if (request.keyword.empty() || name == lower_case(request.keyword))
            matches.push_back(keyword.data);
        }
      if (names.empty())
        refuse(file, "no keyword holds values. Give the file with the property.");
      if (matches.size() > 1 && !request.keyword.empty())
        refuse(line_place(file, matches[1].line),
               "the keyword " + request.keyword + " comes a second time. Keep one.");
      if (matches.size() != 1)
        refuse(file, (matches.empty() ? "there is no keyword " + in_quotes(request.keyword)
                                      : std::string("there are several keywords")) +
                         ". Set Material/Property keyword to one of " + listed(names) + ".");
      PropertyGrid grid;
      grid.format = PropertyGrid::Format::eclipse;
      grid.n_cells = grid_size(declared, request, file);
      read_values(grid, matches[0], file);
      return grid;
    }

    /// Warns if the lines hold the second direction, as in a transposed matrix.
    void check_line_length(Block block, const PropertyGrid &grid, const std::string &file,
                           Warnings &warnings)
    {
      const auto [nx, ny, nz] = grid.n_cells;
      std::size_t n_lines = 0;
      while (!block.empty())
        n_lines += block.take().empty() ? 0 : 1;
      if (nx != ny && nx > 1 && ny > 1 && n_lines == nx * nz)
        warnings.push_back(file + ": the values fill " + to_text(n_lines) +
                           " lines, but x runs "
                           "fastest and has " +
                           to_text(nx) +
                           " cells. If each line is a row of "
                           "the grid, swap the first two of Material/Property cells.");
    }
  } // namespace

  std::array<std::size_t, 3> grid_size(const std::vector<double> &declared,
                                       const GridRequest &request, const std::string &file)
  {
    const auto without_ones = [](std::vector<double> size)
    {
      size.erase(std::remove(size.begin(), size.end(), 1.), size.end());
      return size;
    };
    const std::vector<double> &size = declared.empty() ? request.n_cells : declared;
    if (size.empty())
      refuse(file, "the file does not give the size of its grid. Set Material/Property cells.");
    std::array<std::size_t, 3> n_cells = {1, 1, 1};
    double n_values = 1;
    for (std::size_t axis = 0; axis < size.size(); ++axis)
    {
      n_values *= size[axis];
      if (!(size[axis] >= 1) || size[axis] != std::floor(size[axis]))
        refuse(file, size_text(size) + " cells are no size of a grid. Correct the header.");
      if (n_values > limits::grid_values)
        refuse(file, "a grid of " + size_text(size) + " cells is beyond the limit of " +
                         to_text(limits::grid_values) + " values. Crop or coarsen it.");
      n_cells[axis] = static_cast<std::size_t>(size[axis]);
    }
    if (!request.n_cells.empty() && without_ones(request.n_cells) != without_ones(size))
      refuse(file, "the grid has " + size_text(size) + " cells, but Material/Property cells says " +
                       size_text(request.n_cells) + ". Correct or remove that key.");
    return n_cells;
  }

  PropertyGrid parse_grid(const std::string_view text, const std::string &file,
                          const GridRequest &request, Warnings &warnings)
  {
    Block block{text};
    const std::vector<std::string_view> titles = take_titles(block);
    RasterHeader header;
    for (std::string_view line : titles)
      if (const std::string key = canonical(take_word(line, blanks_and_commas)); !key.empty())
        header[key] = take_word(line, blanks);
    if (header.count("ncols") > 0 || header.count("nrows") > 0)
      return parse_esri(header, block, file, request);

    if (const std::vector<Keyword> keywords = find_keywords({text}, file); !keywords.empty())
      return parse_eclipse(keywords, file, request);
    if (!request.keyword.empty() && header.count(canonical(request.keyword)) == 0)
      refuse(file, "there is no keyword " + in_quotes(request.keyword) +
                       " with values and a closing slash. For plain numbers, leave "
                       "Material/Property keyword empty.");
    PropertyGrid grid;
    grid.n_cells = grid_size({}, request, file);
    read_values(grid, block, file);
    check_line_length(block, grid, file, warnings);
    return grid;
  }
} // namespace msxfem::input
