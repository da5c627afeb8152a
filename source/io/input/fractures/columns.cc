#include "io/input/fractures/columns.h"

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

    bool is_one_of(const std::string_view word, const Words words)
    {
      return std::find(words.begin(), words.end(), word) != words.end();
    }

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

      static constexpr int degrees = 3;
    };

    /// Understands "x0", "START_X", "Y end (m)", "easting_2" and the like.
    std::optional<Coordinate> to_coordinate(const std::string &name)
    {
      std::string key;
      std::string digits;
      for (const char c : column_key(name))
        (is_digit(c) ? digits : key) += c;
      double rank = to_number(digits).value_or(0);
      strip(key, {"coordinate", "coord", "point", "vertex", "corner", "node", "utm", "pos"});
      if (strip(key, {"start", "begin", "from", "first"}))
        rank = -1;
      else if (strip(key, {"end", "stop", "last", "to"}))
        rank = HUGE_VAL;
      strip(key, {"centre", "center"});
      if (key.size() == 2 && (key[0] < 'x' || key[1] < 'x'))
        strip(key, {"a", "b", "c", "p", "v", "s", "e", "m"});

      if (is_one_of(key, {"x", "east", "easting"}))
        return Coordinate{0, rank};
      if (is_one_of(key, {"y", "north", "northing"}))
        return Coordinate{1, rank};
      if (is_one_of(key, {"z", "elevation"}))
        return Coordinate{2, rank};
      if (is_one_of(key, {"lon", "lng", "long", "longitude", "lat", "latitude"}))
        return Coordinate{Coordinate::degrees, rank};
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
      for (const auto &[coordinate, column] : found)
        columns[coordinate.axis].push_back(column);
      return columns;
    }

    std::optional<std::size_t> find_named(const Names &names, const Words keys)
    {
      for (std::size_t column = 0; column < names.size(); ++column)
        if (is_one_of(column_key(names[column]), keys))
          return column;
      return {};
    }

    std::optional<std::size_t> wkt_column(const Table &table)
    {
      const Names &cells = table.rows[0].cells;
      const auto found = std::find_if(cells.begin(), cells.end(), is_wkt);
      return found == cells.end() ? std::nullopt
                                  : std::optional<std::size_t>(found - cells.begin());
    }

    /// Adds the columns of a disc to those of its centre.
    void read_disc_header(Columns &columns, const std::size_t size, const std::string &place)
    {
      const Names &names = columns.names;
      const auto x = find_named(names, {"nx", "normalx"});
      const auto y = find_named(names, {"ny", "normaly"});
      const auto z = find_named(names, {"nz", "normalz"});
      const auto dip = find_named(names, {"dip", "dipangle"});
      const auto direction = find_named(names, {"dipdirection", "dipdir", "dipazimuth"});
      if (x && y && z)
        columns.geometry.insert(columns.geometry.end(), {*x, *y, *z, size});
      else if (dip && direction)
        columns.geometry.insert(columns.geometry.end(), {*dip, *direction, size});
      else
        refuse(place, "the discs have no orientation. Add the columns nx, ny and nz, or dip and "
                      "dip direction.");
      columns.layout = x && y && z ? Columns::Layout::disc_by_normal : Columns::Layout::disc_by_dip;
      columns.has_diameter = column_key(names[size]) == "diameter";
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

    void read_header(Columns &columns, const Table &table, const Row &header, const int dim)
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

      const auto size = find_named(columns.names, {"radius", "r", "diameter"});
      if (size && dim == 3 && n_points == 1)
        return read_disc_header(columns, *size, place);
      const auto fits_header = [&](const Row &row)
      { return row.cells.size() <= columns.names.size(); };
      if (n_points > 1 || !std::all_of(table.rows.begin(), table.rows.end(), fits_header))
        return allow_longer_rows(columns, table);
      columns.layout = Columns::Layout::point_per_row;
      if (!columns.identifier)
        refuse(place, "each row has one point, and nothing tells the fractures apart. Add a column "
                      "\"id\", or write one fracture a row.");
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

    void read_without_header(Columns &columns, const Table &table, const std::size_t dim,
                             Warnings &warnings)
    {
      const Row &first = table.rows[0];
      if (!table.preamble.empty() && table.separator != ' ' && first.cells.size() > dim * dim + 1 &&
          table.preamble.back().cells.size() == first.cells.size() &&
          !is_number(table.preamble.back().cells.back()))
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

  Columns find_columns(const Table &table, const RecordRequest &request, Warnings &warnings)
  {
    Columns columns;
    const Row *const header = find_header(table);
    if (header)
      columns.names = header->cells;
    columns.identifier = find_identifier_column(columns.names);
    columns.attributes = find_attribute_columns(columns.names, request, table.file, warnings);
    if (const auto wkt = wkt_column(table))
    {
      columns.layout = Columns::Layout::wkt;
      columns.geometry = {*wkt};
    }
    else if (header)
      read_header(columns, table, *header, request.dim);
    else
      read_without_header(columns, table, request.dim, warnings);
    return columns;
  }
} // namespace msxfem::input
