#include "io/input/fields/grid_text.h"

#include "io/input/fields/eclipse.h"
#include "io/input/text/numbers.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace msxfem::input
{
  namespace
  {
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
      const bool has_mark = header.count("nodatavalue") + header.count("nodata") > 0;
      remove_no_data(grid.values, has_mark ? number("nodatavalue", "nodata") : -9999);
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

  void remove_no_data(std::vector<double> &values, const double mark)
  {
    for (double &value : values)
      if (std::abs(value) >= 1e30 ||
          (std::abs(mark) < 1e30 && std::abs(value - mark) <= 5e-6 * std::abs(mark)))
        value = std::nan("");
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

    if (std::optional<PropertyGrid> grid = parse_eclipse(text, file, request, warnings))
      return std::move(*grid);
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
