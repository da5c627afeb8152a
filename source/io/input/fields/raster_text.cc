#include "io/input/fields/raster_text.h"

#include "io/input/fractures/fracture_records.h"
#include "io/input/text/numbers.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace msxfem::input
{
  namespace
  {
    double header_number(const std::string_view text, const std::string &place,
                         const bool may_be_nan = false)
    {
      const std::optional<double> value = to_number(text, contains(text, ",") ? ',' : '.');
      if (!value || (!std::isfinite(*value) && !may_be_nan))
        refuse(place, number_problem(text));
      return *value;
    }

    /// Lines like "ncols 3" or "north: 10".
    class RasterHeader
    {
    public:
      RasterHeader(const std::vector<std::string_view> &lines, const std::string &file) : file(file)
      {
        for (std::string_view line : lines)
          if (const std::string key = canonical(take_word(line, " \t;|\",:=")); !key.empty())
          {
            line.remove_prefix(std::min(line.find_first_not_of(" \t:="), line.size()));
            values[key] = take_word(line, blanks);
          }
      }

      bool has(const std::string &key) const { return values.count(key) > 0; }

      std::string_view text(const std::string &key, const std::string &other_key = "") const
      {
        const auto found = values.find(has(key) ? key : other_key);
        if (found == values.end())
          refuse(file, "the header of this raster has no " + key + ". Add it.");
        return found->second;
      }

      double number(const std::string &key, const std::string &other_key = "") const
      {
        return header_number(text(key, other_key), file + ", " + key, key == "nodatavalue");
      }

    private:
      const std::string &file;
      std::map<std::string, std::string_view> values;
    };

    PropertyGrid empty_raster(const double n_columns, const double n_rows, const std::string &file,
                              const GridRequest &request)
    {
      PropertyGrid grid;
      grid.format = PropertyGrid::Format::raster;
      grid.n_cells = grid_size({n_columns, n_rows}, request, file);
      return grid;
    }

    PropertyGrid parse_esri(const RasterHeader &header, const Block &block, const std::string &file,
                            const GridRequest &request)
    {
      const double n_columns = header.number("ncols");
      PropertyGrid grid = empty_raster(n_columns, header.number("nrows"), file, request);
      const double dx = header.number("cellsize", "dx");
      const double dy = header.number("cellsize", "dy");
      if (dx <= 0 || dy <= 0)
        refuse(file, "the cell size is not positive. Correct the header.");
      const double west =
          header.number("xllcorner", "xllcenter") - (header.has("xllcenter") ? dx / 2 : 0);
      const double south =
          header.number("yllcorner", "yllcenter") - (header.has("yllcenter") ? dy / 2 : 0);
      grid.extent = {west, south, west + grid.n_cells[0] * dx, south + grid.n_cells[1] * dy};
      read_values(grid, block, file, request);
      const bool has_mark = header.has("nodatavalue") || header.has("nodata");
      remove_no_data(grid.values, has_mark ? header.number("nodatavalue", "nodata") : -9999);
      return grid;
    }

    /// The text with "nan" for each word that is `mark`.
    std::string with_nan_for(const std::string_view mark, std::string_view text)
    {
      std::string result;
      while (!text.empty())
      {
        const std::string_view word = text.substr(0, text.find_first_of(" \t\n;"));
        const std::string_view separator = text.substr(word.size(), 1);
        result.append(word == mark ? "nan" : word).append(separator);
        text.remove_prefix(word.size() + separator.size());
      }
      return result;
    }

    PropertyGrid parse_grass(const RasterHeader &header, const Block &block,
                             const std::string &file, const GridRequest &request)
    {
      if (const std::string north = lower_case(header.text("north"));
          !north.empty() && (north.back() == 'n' || north.back() == 's'))
        refuse_degrees(file);
      const double n_columns = header.number("cols");
      PropertyGrid grid = empty_raster(n_columns, header.number("rows"), file, request);
      grid.extent = {header.number("west"), header.number("south"), header.number("east"),
                     header.number("north")};
      const std::string_view mark = header.has("null") ? header.text("null") : "*";
      read_values(grid, {with_nan_for(mark.empty() ? "*" : mark, block.text), block.line}, file,
                  request);
      remove_no_data(grid.values, to_number(mark).value_or(std::nan("")));
      const double factor = header.has("multiplier") ? header.number("multiplier") : 1;
      for (double &value : grid.values)
        value *= factor;
      return grid;
    }

    /// Four lines give the counts, and the ranges of x, y and the values. The values lie on the
    /// nodes, which become the centres of cells, and their rows start in the south.
    PropertyGrid parse_surfer(Block block, const std::string &file, const GridRequest &request)
    {
      std::vector<double> head;
      while (head.size() < 8 && !block.empty())
      {
        const std::string place = line_place(file, block.line);
        for_each_word({block.take()}, blanks,
                      [&](const std::string_view word, std::size_t)
                      { head.push_back(header_number(word, place)); });
      }
      if (head.size() != 8 || head[0] < 2 || head[1] < 2)
        refuse(file, "a Surfer grid starts with its two counts, of 2 or more, and the ranges of x, "
                     "y and z. Export it again.");
      PropertyGrid grid = empty_raster(head[0], head[1], file, request);
      const double dx = (head[3] - head[2]) / (head[0] - 1);
      const double dy = (head[5] - head[4]) / (head[1] - 1);
      grid.extent = {head[2] - dx / 2, head[4] - dy / 2, head[3] + dx / 2, head[5] + dy / 2};
      read_values(grid, block, file, request);
      remove_no_data(grid.values, std::nan(""));
      const auto row = [&](const std::size_t j)
      { return grid.values.begin() + j * grid.n_cells[0]; };
      for (std::size_t j = 0; 2 * j + 1 < grid.n_cells[1]; ++j)
        std::swap_ranges(row(j), row(j + 1), row(grid.n_cells[1] - 1 - j));
      return grid;
    }
  } // namespace

  std::optional<PropertyGrid> parse_raster(const std::vector<std::string_view> &titles,
                                           const Block &block, const std::string &file,
                                           const GridRequest &request)
  {
    const RasterHeader header(titles, file);
    const bool has_bounds =
        header.has("north") && header.has("south") && header.has("east") && header.has("west");

    // Other programs give these two counts too, but not ESRI's corner.
    const auto is_count = [](std::string_view line) {
      return is_one_of(canonical(take_word(line, blanks_and_commas)), {"ncols", "nrows"});
    };
    if (std::any_of(titles.begin(), titles.end(), is_count) ||
        (header.has("ncols") && (header.has("xllcorner") || header.has("xllcenter"))))
      return parse_esri(header, block, file, request);
    if (has_bounds && header.has("rows") && header.has("cols") && !header.has("levels"))
      return parse_grass(header, block, file, request);
    if (header.has("dsaa"))
      return parse_surfer(block, file, request);
    return {};
  }
} // namespace msxfem::input
