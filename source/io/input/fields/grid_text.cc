#include "io/input/fields/grid_text.h"

#include "io/input/fields/eclipse.h"
#include "io/input/fields/raster_text.h"
#include "io/input/text/numbers.h"

#include <algorithm>
#include <cmath>

namespace msxfem::input
{
  namespace
  {
    /// Moves on to the first line that is mostly numbers, and returns the lines before it.
    std::vector<std::string_view> take_titles(Block &block)
    {
      std::vector<std::string_view> titles;
      bool is_grass = false;
      for (Block rest = block; !rest.empty(); block = rest)
      {
        const std::string_view line = rest.take();
        is_grass = is_grass || starts_with(lower_case(line.substr(0, 6)), "north:");
        std::ptrdiff_t balance = 0;
        for_each_word({line}, blanks_and_commas,
                      [&](const std::string_view word, std::size_t)
                      { balance += is_value(word) || (word == "*" && is_grass) ? 1 : -1; });
        if (balance > 0)
          break;
        if (!line.empty())
          titles.push_back(line);
      }
      return titles;
    }

    /// `head` is all that stands above the values, comments too.
    bool speaks_of_raster(const std::string_view head)
    {
      const std::string words = canonical(head);
      const auto has = [&](const std::string_view word) { return contains(words, word); };
      return has("nrows") || has("yllc") || has("ulymap") || has("nodata") || has("raster") ||
             (has("north") && has("south")) || (has("rows") && (has("cols") || has("columns"))) ||
             (has("samples") && has("lines"));
    }

    bool is_usual_mark(const double value)
    {
      const double size = std::abs(value);
      const double whole = std::floor(size);
      const double fraction = size - whole;
      const bool has_nines = std::fmod(std::log10(whole + 1), 1) == 0 &&
                             whole >= (value < 0 ? 999 : 9999) &&
                             (fraction == 0 || fraction == 0.25 || fraction > 0.89);
      return has_nines || size == 32767 || size == 32768 || value == 65535 || value == -8888 ||
             !(size < 1e9);
    }

    /// Warns if the lines hold the second direction, as in a transposed matrix.
    void check_line_length(Block block, const PropertyGrid &grid, const std::string &file,
                           const GridRequest &request, Warnings &warnings)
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
                           "the grid, swap the first two of " +
                           request.key("cells") + ".");
    }
  } // namespace

  void remove_no_data(std::vector<double> &values, const double mark)
  {
    for (double &value : values)
      if (std::abs(value) >= 1e30 ||
          (std::abs(mark) < 1e30 && std::abs(value - mark) <= 5e-6 * std::abs(mark)))
        value = std::nan("");
  }

  void remove_usual_marks(std::vector<double> &heights)
  {
    double lowest = HUGE_VAL;
    double highest = -HUGE_VAL;
    for (const double height : heights)
      if (!is_usual_mark(height))
      {
        lowest = std::min(lowest, height);
        highest = std::max(highest, height);
      }
    for (double &height : heights)
      if (std::isinf(height) ||
          std::max(lowest - height, height - highest) > 0.1 * std::abs(height))
        height = std::nan("");
  }

  PropertyGrid parse_grid(const std::string_view text, const std::string &file,
                          const GridRequest &request, Warnings &warnings)
  {
    Block block{text};
    const std::vector<std::string_view> titles = take_titles(block);
    if (std::optional<PropertyGrid> grid = parse_raster(titles, block, file, request))
    {
      if (request.holds_heights)
        remove_usual_marks(grid->values);
      return std::move(*grid);
    }
    if (request.holds_heights)
      return {};
    if (std::optional<PropertyGrid> grid = parse_eclipse(text, file, request, warnings))
      return std::move(*grid);
    const auto is_keyword = [&](std::string_view line)
    { return canonical(take_word(line, blanks_and_commas)) == canonical(request.keyword); };
    if (!request.keyword.empty() && std::none_of(titles.begin(), titles.end(), is_keyword))
      refuse(file, "there is no keyword " + in_quotes(request.keyword) +
                       " with values and a closing slash. For plain numbers, leave " +
                       request.key("keyword") + " empty.");
    PropertyGrid grid;
    grid.n_cells = grid_size({}, request, file);
    grid.has_raster_header = speaks_of_raster(text.substr(0, text.size() - block.text.size()));
    read_values(grid, block, file, request);
    check_line_length(block, grid, file, request, warnings);
    return grid;
  }
} // namespace msxfem::input
