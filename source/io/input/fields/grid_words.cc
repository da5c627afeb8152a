#include "io/input/fields/grid_words.h"

#include "io/input/limits.h"
#include "io/input/text/numbers.h"

#include <algorithm>
#include <cmath>

namespace msxfem::input
{
  namespace
  {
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
  } // namespace

  std::string_view Block::take()
  {
    const std::string_view whole = take_line(text);
    ++line;
    std::size_t end = starts_with(whole, "%") ? 0 : whole.find('#');
    if (end != std::string_view::npos && is_spreadsheet_error(whole.substr(end)))
      end = whole.size();
    return trim(whole.substr(0, std::min(end, whole.find("--"))));
  }

  std::pair<double, std::string_view> split_repeat(const std::string_view word)
  {
    const std::size_t star = word.find('*');
    if (star == std::string_view::npos)
      return {1, word};
    return {std::max(0., to_whole_number(word.substr(0, star)).value_or(0)), word.substr(star + 1)};
  }

  bool is_value(const std::string_view word)
  {
    return is_number(split_repeat(word).second);
  }

  void read_values(PropertyGrid &grid, const Block &block, const std::string &file,
                   const GridRequest &request)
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
                       to_text(n_expected) + ". Check " + request.key("cells") +
                       ", and that no value is missing" +
                       (grid.format == PropertyGrid::Format::eclipse ? ", inactive cells included."
                                                                     : "."));
    grid.values.reserve(n_expected);
    for_each_word(block, separators,
                  [&](const std::string_view word, std::size_t)
                  {
                    const auto [count, text] = split_repeat(word);
                    grid.values.insert(grid.values.end(), static_cast<std::size_t>(count),
                                       to_number(text, mark).value_or(0));
                  });
  }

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
      refuse(file,
             "the file does not give the size of its grid. Set " + request.key("cells") + ".");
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
      refuse(file, "the grid has " + size_text(size) + " cells, but " + request.key("cells") +
                       " says " + size_text(request.n_cells) + ". Correct or remove that key.");
    return n_cells;
  }
} // namespace msxfem::input
