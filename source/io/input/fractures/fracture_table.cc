#include "io/input/fractures/fracture_table.h"

#include "io/input/fractures/columns.h"
#include "io/input/fractures/oriented_rows.h"
#include "io/input/fractures/point_rows.h"
#include "io/input/text/column_unit.h"
#include "io/input/text/numbers.h"

#include <algorithm>
#include <cmath>

namespace msxfem::input
{
  namespace
  {
    using Layout = Columns::Layout;

    /// Removes and returns a first row of six numbers, unless the header gives them a meaning.
    std::vector<double> take_box(Table &table)
    {
      const Row &first = table.rows[0];
      const Row *const header = find_header(table);
      if (first.cells.size() != 6 || (header && header->cells.size() < 9) ||
          !std::all_of(first.cells.begin(), first.cells.end(), is_number))
        return {};
      std::vector<double> box(6);
      for (std::size_t column = 0; column < box.size(); ++column)
        box[column] = table.number(first, column);
      for (int axis = 0; axis < 3; ++axis)
        if (box[axis] >= box[axis + 3])
          refuse(table.place(first), "six numbers are too few for a polygon, and these are no box. "
                                     "Write the box as its lower and then its upper corner.");
      table.rows.erase(table.rows.begin());
      return box;
    }

    /// A record with everything but its geometry.
    FractureRecord describe(const Table &table, const Row &row, const Columns &columns)
    {
      FractureRecord record;
      record.place = table.place(row);
      if (columns.identifier)
        record.name = row.cell(*columns.identifier);
      for (const char *summary : {"total", "totals", "grandtotal", "sum", "mean", "average"})
        if (canonical(row.cell(0)) == summary || canonical(record.name) == summary)
          refuse(record.place, "this row looks like a spreadsheet's summary. Remove it, or rename "
                               "it if it is a fracture.");
      for (std::size_t i = 0; i < n_attributes; ++i)
        if (const auto column = columns.attributes[i]; column && !row.cell(*column).empty())
          record.attributes[i] = table.number(row, *column);
      return record;
    }

    std::vector<double> numbers_of(const Table &table, const Row &row, const Columns &columns,
                                   const std::size_t dim)
    {
      if (!columns.open_end && row.cells.size() > columns.names.size())
        refuse(table.place(row),
               std::to_string(row.cells.size()) + " cells, but the header names " +
                   std::to_string(columns.names.size()) +
                   ". Name every column. With decimal commas, separate cells by semicolons.");
      std::vector<std::size_t> used = columns.geometry;
      for (std::size_t column = columns.open_end.value_or(row.cells.size());
           column < row.cells.size(); ++column)
        used.push_back(column);

      // Shorter polylines leave their last points empty.
      if (columns.layout == Layout::fracture_per_row)
        while (used.size() > dim * dim && row.cell(used.back()).empty())
          used.pop_back();
      std::vector<double> numbers;
      numbers.reserve(used.size());
      const std::vector<double> &scales = columns.scales;
      for (std::size_t i = 0; i < used.size(); ++i)
        numbers.push_back(table.number(row, used[i]) *
                          (scales.empty() ? 1 : scales[i < scales.size() ? i : i % dim]));

      if (columns.names.empty() && numbers.size() % dim != 0)
        refuse(table.place(row),
               std::to_string(numbers.size()) + " numbers, but " +
                   (dim == 2 ? "a trace needs x, y pairs." : "a polygon needs x, y, z triples.") +
                   " If a column is an identifier or a property" +
                   (dim == 2 ? "" : ", or the rows are discs") +
                   ", name the columns in a header row.");
      return numbers;
    }

    /// The first `dim` coordinates of each point in "0 0, 1 2".
    std::vector<double> wkt_points(const std::string_view list, const int dim,
                                   const std::string &place)
    {
      std::vector<double> numbers;
      for (std::string_view point : split(list, ','))
      {
        for (int axis = 0; axis < dim; ++axis)
        {
          const std::string_view word = take_word(point, " \t\n");
          const std::optional<double> value = to_number(word);
          if (!value)
            refuse(place, number_problem(word));
          numbers.push_back(*value);
        }
      }
      return numbers;
    }

    /// Adds one fracture for each part of a geometry.
    void add_wkt(FractureRecords &result, FractureRecord record, const std::string_view text,
                 const int dim)
    {
      const bool is_polygon = contains(lower_case(text.substr(0, 12)), "polygon");
      if (!is_wkt(text) || is_polygon != (dim == 3) ||
          std::count(text.begin(), text.end(), '(') != std::count(text.begin(), text.end(), ')'))
        refuse(record.place, in_quotes(text) + " is not a complete " +
                                 (dim == 2 ? "LINESTRING" : "POLYGON Z") +
                                 ". Correct or remove the row.");
      std::size_t n_opened = 0;
      std::size_t start = 0;
      for (std::size_t i = 0; i < text.size(); ++i)
        if (text[i] == '(')
        {
          ++n_opened;
          start = i + 1;
        }
        else if (text[i] == ')' && n_opened > 0)
        {
          if (is_polygon && n_opened == 1)
            refuse(record.place, "the polygon has a hole. Split it into parts without holes.");
          record.numbers = wkt_points(text.substr(start, i - start), dim, record.place);
          result.add(record, dim);
          n_opened = 0;
        }
    }

    /// Each attribute is that of the first point that has it.
    void add_points(FractureRecords &result, const Table &table, const Columns &columns,
                    const RecordRequest &request, Warnings &warnings)
    {
      const int dim = request.dim;
      const std::vector<std::size_t> starts =
          find_fracture_starts(table, columns, dim, dim == 2 && request.takes_areas, warnings);
      std::string place_of_change;
      for (std::size_t k = 0; k + 1 < starts.size(); ++k)
      {
        FractureRecord record = describe(table, table.rows[starts[k]], columns);
        for (std::size_t i = starts[k]; i < starts[k + 1]; ++i)
        {
          const FractureRecord point = describe(table, table.rows[i], columns);
          for (std::size_t a = 0; a < n_attributes; ++a)
            if (!record.attributes[a])
              record.attributes[a] = point.attributes[a];
            else if (point.attributes[a] && point.attributes[a] != record.attributes[a] &&
                     place_of_change.empty())
              place_of_change = point.place;
          for (const double number : numbers_of(table, table.rows[i], columns, dim))
            record.numbers.push_back(number);
        }
        result.add(std::move(record), dim);
      }
      if (!place_of_change.empty())
        warnings.push_back(place_of_change + ": a value changes along a fracture, but only the "
                                             "first is used. Split it, or use an expression.");
    }

    /// PorePy gives an ellipse by nine numbers too: its centre, two axes, three angles, and a count
    /// of corners.
    bool may_be_ellipse(const FractureRecord &record)
    {
      const std::vector<double> &numbers = record.numbers;
      return numbers.size() == 9 && numbers[3] > 0 && numbers[4] > 0 &&
             std::all_of(numbers.begin() + 5, numbers.begin() + 8,
                         [](const double angle) { return std::abs(angle) <= 360; }) &&
             numbers[8] >= 3 && numbers[8] <= 1000 && numbers[8] == std::floor(numbers[8]);
    }
  } // namespace

  FractureRecords parse_fracture_table(const std::string_view text, const std::string &file,
                                       const RecordRequest &request, Warnings &warnings)
  {
    const int dim = request.dim;
    Table table = parse_table(text, file);
    FractureRecords result;
    if (dim == 3 && !table.rows.empty())
      result.box = take_box(table);
    if (table.rows.empty())
      refuse(file, std::string("no row holds a fracture. Write one a row, as ") +
                       (dim == 2 ? "x1, y1, x2, y2." : "x, y, z of each corner."));
    const Columns columns = find_columns(table, request, warnings);
    if (!columns.scales.empty() && unit_in_metres(columns.units[columns.geometry[0]]))
      result.system = {file, ReferenceSystem::Unit::length};
    if (columns.layout == Layout::point_per_row)
    {
      add_points(result, table, columns, request, warnings);
      return result;
    }
    for (const Row &row : table.rows)
    {
      FractureRecord record = describe(table, row, columns);
      if (columns.layout == Layout::wkt)
      {
        add_wkt(result, std::move(record), row.cell(columns.geometry[0]), dim);
        continue;
      }
      record.numbers = numbers_of(table, row, columns, dim);
      if (columns.layout != Layout::fracture_per_row)
        orient(record, table, row, columns);
      result.add(std::move(record), dim);
    }
    if (dim == 3 && columns.open_end && columns.names.empty() &&
        std::all_of(result.records.begin(), result.records.end(), may_be_ellipse))
      warnings.push_back(file + ": the rows are read as triangles, but look like ellipses (centre, "
                                "axes, angles and a count of corners). If so, give their corners, "
                                "or discs. If not, add the header x1, y1, z1, x2 and so on.");
    return result;
  }
} // namespace msxfem::input
