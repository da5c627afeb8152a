#include "io/input/fractures/columns.h"

#include "io/input/fractures/oriented_rows.h"
#include "io/input/text/column_unit.h"
#include "io/input/text/numbers.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace msxfem::input
{
  namespace
  {
    using Names = std::vector<std::string>;
    using Words = std::initializer_list<std::string_view>;

    /// Removes the first of `words` with which `key` starts or ends.
    bool strip(std::string &key, const Words words)
    {
      for (const std::string_view word : words)
        if (key.size() > word.size())
          for (const std::size_t at : {std::size_t(0), key.size() - word.size()})
            if (key.compare(at, word.size(), word) == 0)
            {
              key.erase(at, word.size());
              return true;
            }
      return false;
    }

    struct Coordinate
    {
      /// 0 to 2, or `degrees`.
      int axis;

      /// Orders the points of a row.
      double rank;

      bool has_other_unit_than_metres = false;

      static constexpr int degrees = 3;
    };

    /// Understands "x0", "START_X", "Y end (m)", "easting_2" and the like.
    std::optional<Coordinate> to_coordinate(const std::string &name)
    {
      std::string key;
      std::string digits;
      const auto [whole_key, unit] = split_unit(name);
      for (const char c : whole_key)
        (is_digit(c) ? digits : key) += c;
      double rank = to_number(digits).value_or(0);
      strip(key, {"coordinate", "coord", "midpoint", "point", "vertex", "corner", "node", "utm",
                  "pos", "pnt", "pt"});
      if (strip(key, {"start", "begin", "from", "first"}))
        rank = -1;
      else if (strip(key, {"end", "stop", "last", "to"}))
        rank = HUGE_VAL;
      strip(key, {"centroid", "centre", "center", "middle", "mid"});
      if (key.size() == 2 && (key[0] < 'x' || key[1] < 'x'))
        strip(key, {"a", "b", "c", "p", "v", "s", "e", "m"});

      const int axis = is_one_of(key, {"x", "east", "easting"})     ? 0
                       : is_one_of(key, {"y", "north", "northing"}) ? 1
                       : is_one_of(key, {"z", "elevation"})         ? 2
                                                                    : -1;
      if (is_one_of(key, {"lon", "lng", "long", "longitude", "lat", "latitude"}) ||
          (axis >= 0 && unit_in_degrees(unit)))
        return Coordinate{Coordinate::degrees, rank};
      if (axis >= 0)
        return Coordinate{axis, rank, unit_in_metres(unit).value_or(1) != 1};
      return {};
    }

    /// The columns of each axis, in the order of the points, and those in degrees.
    std::array<std::vector<std::size_t>, 4> axis_columns(const Names &names)
    {
      std::vector<std::pair<Coordinate, std::size_t>> found;
      for (std::size_t column = 0; column < names.size(); ++column)
        if (const auto coordinate = to_coordinate(names[column]))
          found.emplace_back(*coordinate, column);
      std::stable_sort(found.begin(), found.end(),
                       [](const auto &a, const auto &b) { return a.first.rank < b.first.rank; });
      std::array<std::vector<std::size_t>, 4> columns;

      // "x_ft" beside "x" is the same point again.
      std::set<std::pair<int, double>> in_metres;
      for (const auto &[coordinate, column] : found)
        if (!coordinate.has_other_unit_than_metres)
          in_metres.emplace(coordinate.axis, coordinate.rank);
      for (const auto &[coordinate, column] : found)
        if (!coordinate.has_other_unit_than_metres ||
            in_metres.count({coordinate.axis, coordinate.rank}) == 0)
          columns[coordinate.axis].push_back(column);
      return columns;
    }

    std::optional<std::size_t> wkt_column(const Table &table)
    {
      const Names &cells = table.rows[0].cells;
      const auto found = std::find_if(cells.begin(), cells.end(), is_wkt);
      return found == cells.end() ? std::nullopt
                                  : std::optional<std::size_t>(found - cells.begin());
    }

    void remove_repeated_headers(Table &table, const Names &names)
    {
      std::vector<Row> &rows = table.rows;
      const auto is_header = [&](const Row &row) { return row.cells == names; };
      for (std::size_t i = 1; i < rows.size(); ++i)
        rows[i].follows_gap = rows[i].follows_gap || is_header(rows[i - 1]);
      rows.erase(std::remove_if(rows.begin() + 1, rows.end(), is_header), rows.end());
    }

    std::vector<std::string> read_units(const Table &table, const Row &header)
    {
      std::vector<std::string> units;
      for (std::size_t column = 0; column < header.cells.size(); ++column)
      {
        units.push_back(split_unit(header.cells[column]).unit);
        if (units.back().empty() && &header != &table.preamble.back())
          units.back() = canonical(table.preamble.back().cell(column));
      }
      return units;
    }

    /// Brings all lengths into the unit of x, which is that of the box.
    void read_scales(Columns &columns, const std::string &place, Warnings &warnings)
    {
      const std::string &unit = columns.units[columns.geometry[0]];
      if (unit_in_degrees(unit))
        refuse_degrees(place);
      const std::optional<double> of_x = unit_in_metres(unit);
      std::string unconverted = of_x.value_or(1) != 1 ? unit : "";
      for (const std::size_t column : columns.geometry)
      {
        const std::optional<double> metres = unit_in_metres(columns.units[column]);
        columns.scales.push_back(of_x && metres ? *metres / *of_x : 1);
        if (!of_x && metres.value_or(1) != 1)
          unconverted = columns.units[column];
      }
      if (!unconverted.empty())
        warnings.push_back(place + ": lengths in " +
                           (std::abs(unit_in_metres(unconverted).value_or(1) - 0.3048) < 1e-3
                                ? "feet"
                                : unconverted) +
                           " are not converted to metres. Convert them, or give all other values "
                           "in units that fit.");
    }

    /// Rows may be longer than a header that ends in its coordinates.
    void allow_longer_rows(Columns &columns, const Table &table)
    {
      const bool has_dots = is_one_of(columns.names.back(), {"...", "\u2026"});
      const std::size_t end = columns.names.size() - (has_dots ? 1 : 0);
      if (columns.geometry.back() + 1 != end)
        return;
      const auto has_point = [](const Row &row)
      {
        return std::any_of(row.cells.begin(), row.cells.end(),
                           [](const std::string &cell) { return contains(cell, "."); });
      };
      // Between commas, further whole numbers may be the halves of numbers with decimal commas.
      if (has_dots || table.separator != ',' ||
          std::any_of(table.rows.begin(), table.rows.end(), has_point))
        columns.open_end = end;
    }

    void read_header(Columns &columns, const Table &table, const Row &header, const int dim,
                     Warnings &warnings)
    {
      const std::string place = table.place(header);
      const auto axes = axis_columns(columns.names);
      if (axes[0].empty())
        refuse_degrees(place);
      const std::size_t n_points = axes[0].size();
      if (axes[1].size() != n_points || (dim == 3 && axes[2].size() != n_points))
        refuse(place, std::string("the header must name ") + (dim == 2 ? "x and y" : "x, y and z") +
                          " equally often. Check its names, and the key Dimension.");
      for (std::size_t point = 0; point < n_points; ++point)
        for (int axis = 0; axis < dim; ++axis)
          columns.geometry.push_back(axes[axis][point]);

      const auto fits_header = [&](const Row &row)
      { return row.cells.size() <= columns.names.size(); };
      if (n_points > 1 || !read_oriented_header(columns, table, place, dim, warnings))
      {
        if (n_points == 1 && std::all_of(table.rows.begin(), table.rows.end(), fits_header))
          columns.layout = Columns::Layout::point_per_row;
        else
          allow_longer_rows(columns, table);
      }
      read_scales(columns, place, warnings);
    }

    /// The whole numbers of a column, or nothing if it holds anything else.
    std::vector<double> whole_numbers(const Table &table, const std::size_t column)
    {
      std::vector<double> values;
      for (const Row &row : table.rows)
      {
        const std::optional<double> value = to_number(row.cell(column), table.decimal_mark);
        if (!value || *value != std::floor(*value))
          return {};
        values.push_back(*value);
      }
      return values;
    }

    /// Decides from the numbers whether the first column holds identifiers.
    bool starts_with_identifier(const Table &table, const std::size_t dim)
    {
      const auto all_rows = [&](const auto &holds)
      { return std::all_of(table.rows.begin(), table.rows.end(), holds); };
      const bool has_one_spare =
          all_rows([&](const Row &row) { return row.cells.size() % dim == 1; });
      const bool is_named = !table.preamble.empty() &&
                            find_identifier_column({table.preamble.back().cells[0]}).has_value();
      if (has_one_spare && all_rows([](const Row &row) { return !is_number(row.cells[0]); }))
        return true;

      const std::vector<double> first = whole_numbers(table, 0);
      const bool counts_up = first.size() > 1 && std::adjacent_find(first.begin(), first.end(),
                                                                    [](double a, double b) {
                                                                      return b != a + 1;
                                                                    }) == first.end();
      const bool is_unlike_next_x = !first.empty() && whole_numbers(table, dim).empty();
      if (has_one_spare)
        return counts_up || ((is_named || is_unlike_next_x) && !first.empty() &&
                             std::set<double>(first.begin(), first.end()).size() == first.size());
      if (counts_up && first.size() > 2 && is_unlike_next_x &&
          table.rows[0].cells.size() > 2 * dim &&
          all_rows([&](const Row &row) { return row.cells.size() % dim == 0; }))
        refuse(table.place(table.rows[0]),
               "the first column counts the rows like an identifier, but then the other numbers "
               "do not make points. Name the columns in a header row.");
      return false;
    }

    void read_without_header(Columns &columns, const Table &table, const RecordRequest &request,
                             Warnings &warnings)
    {
      const std::size_t dim = request.dim;
      const Row &first = table.rows[0];
      const auto is_point = [&](const Row &row) { return row.cells.size() == dim; };
      const auto follows_gap = [](const Row &row) { return row.follows_gap; };
      if (std::all_of(table.rows.begin(), table.rows.end(), is_point) &&
          ((dim == 2 && request.takes_areas) ||
           std::any_of(table.rows.begin() + 1, table.rows.end(), follows_gap)))
        columns.layout = Columns::Layout::point_per_row;
      const auto is_no_coordinate = [](const std::string &name)
      {
        return is_one_of(column_key(name), {"strike", "dip", "azimuth", "angle", "length", "radius",
                                            "diameter", "majoraxis", "minoraxis"});
      };
      if (const Names above = table.preamble.empty() ? Names() : table.preamble.back().cells;
          above.size() == first.cells.size() && !is_number(above.back()) &&
          ((table.separator != ' ' && above.size() > dim * dim + 1) ||
           std::count_if(above.begin(), above.end(), is_no_coordinate) > 1))
        refuse(table.place(table.preamble.back()),
               std::string("the header does not show which columns are coordinates. Name them ") +
                   (dim == 2 ? "x1, y1, x2, y2" : "x1, y1, z1, x2") + " and so on.");
      if (starts_with_identifier(table, dim))
        columns.identifier = 0;
      columns.open_end = columns.identifier ? 1 : 0;

      bool numbers_columns = table.preamble.empty();
      for (std::size_t column = 0; column < first.cells.size(); ++column)
        numbers_columns = numbers_columns && first.cells[column] == std::to_string(column);
      if (numbers_columns)
        warnings.push_back(table.place(first) + ": this row is read as a fracture. If it numbers "
                                                "the columns, remove it.");
    }
  } // namespace

  std::optional<std::size_t> Columns::find(const Words keys) const
  {
    for (std::size_t column = 0; column < names.size(); ++column)
      if (is_one_of(column_key(names[column]), keys))
        return column;
    return {};
  }

  const Row *find_header(const Table &table)
  {
    const std::optional<std::size_t> wkt = wkt_column(table);
    for (auto row = table.preamble.rbegin(); row != table.preamble.rend(); ++row)
    {
      const auto axes = axis_columns(row->cells);
      if (wkt ? row->cells.size() >= table.rows[0].cells.size()
              : (!axes[0].empty() && !axes[1].empty()) || axes[Coordinate::degrees].size() >= 2)
        return &*row;
    }
    return nullptr;
  }

  Columns find_columns(Table &table, const RecordRequest &request, Warnings &warnings)
  {
    Columns columns;
    const Row *const header = find_header(table);
    if (header)
    {
      columns.names = header->cells;
      columns.units = read_units(table, *header);
      remove_repeated_headers(table, columns.names);
    }
    columns.identifier = find_identifier_column(columns.names);
    columns.attributes = find_attribute_columns(columns.names, request, table.file, warnings);
    for (std::size_t i = 0; i < n_attributes; ++i)
      if (const auto column = columns.attributes[i];
          column && split_unit(columns.names[*column]).unit.empty())
        warn_of_attribute_unit(i, columns.names[*column], columns.units[*column], table.file,
                               warnings);
    if (const auto wkt = wkt_column(table))
    {
      columns.layout = Columns::Layout::wkt;
      columns.geometry = {*wkt};
    }
    else if (header)
      read_header(columns, table, *header, request.dim, warnings);
    else
      read_without_header(columns, table, request, warnings);
    return columns;
  }
} // namespace msxfem::input
