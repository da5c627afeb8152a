#include "io/input/fractures/oriented_rows.h"

#include "io/input/fractures/attitude.h"
#include "io/input/text/column_unit.h"
#include "io/input/text/numbers.h"

#include <algorithm>
#include <cmath>

namespace msxfem::input
{
  namespace
  {
    using AngleColumn = Columns::AngleColumn;

    std::optional<AngleColumn> find_angle(const Columns &columns,
                                          const std::initializer_list<std::string_view> keys,
                                          const AngleColumn::Part part = AngleColumn::Part::whole)
    {
      const std::optional<std::size_t> column = columns.find(keys);
      return column ? std::optional(AngleColumn{*column, part}) : std::nullopt;
    }

    AngleText angle_text(const Table &table, const Row &row, const Columns &columns,
                         const AngleColumn &angle)
    {
      std::string_view text = row.cell(angle.column);
      if (angle.part != AngleColumn::Part::whole)
      {
        const std::size_t end =
            std::min(text.find_first_of(contains(text, "/") ? "/" : ",; "), text.size());
        text = angle.part == AngleColumn::Part::first ? text.substr(0, end)
                                                      : text.substr(std::min(end + 1, text.size()));
      }
      return {trim(text), table.place(row) + ", column " + std::to_string(angle.column + 1),
              contains(text, ",") ? ',' : '.',
              unit_in_degrees(columns.units[angle.column]).value_or(1)};
    }

    void find_dip_columns(Columns &columns)
    {
      using Part = AngleColumn::Part;
      columns.strike =
          find_angle(columns, {"strike", "strikerhr", "rhrstrike", "strikeangle", "strikeazimuth"});
      columns.dip = find_angle(columns, {"dip", "dipangle"});
      columns.dip_direction =
          find_angle(columns, {"dipdirection", "dipdir", "dipazimuth", "dipazi", "dipaz", "dipside",
                               "dipquadrant", "ddir", "dd"});
      const auto find_pair = [&](const std::initializer_list<std::string_view> keys,
                                 std::optional<AngleColumn> &first,
                                 std::optional<AngleColumn> &second)
      {
        if (!columns.dip && columns.find(keys))
        {
          first = find_angle(columns, keys, Part::first);
          second = find_angle(columns, keys, Part::second);
        }
      };
      find_pair({"strikedip", "strikeanddip"}, columns.strike, columns.dip);
      find_pair({"dipdipdirection", "dipdipdir"}, columns.dip, columns.dip_direction);
      find_pair({"dipdirectiondip", "dipdirdip"}, columns.dip_direction, columns.dip);
    }

    /// A bearing such as N30E names a line and not one of its ends, so it follows no rule by
    /// itself.
    void warn_of_missing_sides(const Columns &columns, const Table &table, Warnings &warnings)
    {
      if (columns.dip_direction || !columns.strike || !columns.dip ||
          contains(lower_case(columns.names[columns.strike->column]), "rhr"))
        return;
      for (const Row &row : table.rows)
        if (const AngleText strike = angle_text(table, row, columns, *columns.strike);
            !strike.text.empty() && is_letter(strike.text[0]))
          if (const Dip dip = read_dip(angle_text(table, row, columns, *columns.dip));
              !dip.side && dip.angle > 0 && dip.angle < 90)
            return warnings.push_back(table.place(row) +
                                      ": the dip has no side, and is taken to "
                                      "the right of the strike " +
                                      in_quotes(strike.text) +
                                      " (right-hand rule). To be sure, write it like 60SE.");
    }

    /// Whether every row has its identifier in common with a neighbour, as a polyline's points do.
    bool has_runs_of_points(const Columns &columns, const Table &table)
    {
      const std::vector<Row> &rows = table.rows;
      const auto continues = [&](const std::size_t i)
      {
        return columns.identifier && i > 0 && i < rows.size() &&
               rows[i].cell(*columns.identifier) == rows[i - 1].cell(*columns.identifier);
      };
      for (std::size_t i = 0; i < rows.size(); ++i)
        if (!continues(i) && !continues(i + 1))
          return false;
      return true;
    }

    bool read_disc_header(Columns &columns, const Table &table, const std::string &place,
                          Warnings &warnings)
    {
      const auto size = columns.find({"radius", "r", "diameter"});
      const auto elongation =
          std::find_if(columns.names.begin(), columns.names.end(),
                       [](const std::string &name)
                       {
                         const std::string key = column_key(name);
                         return contains(key, "minor") || contains(key, "aspect") ||
                                is_one_of(key, {"r2", "radius2", "axis2", "elongation"});
                       });
      if (elongation != columns.names.end() && size)
        warnings.push_back(
            place + ": the column " + in_quotes(*elongation) +
            " is not used, and the rows are read as round discs. Give ellipses by their corners.");
      else if (elongation != columns.names.end() && !has_runs_of_points(columns, table))
        refuse(place, "the column " + in_quotes(*elongation) +
                          " belongs to ellipses, which are not read. Give their corners, or discs "
                          "with a column radius.");
      if (!size)
        return false;
      columns.size_factor = column_key(columns.names[*size]) == "diameter" ? 0.5 : 1;
      const auto x = columns.find({"nx", "normalx"});
      const auto y = columns.find({"ny", "normaly"});
      const auto z = columns.find({"nz", "normalz"});
      if (x && y && z)
      {
        columns.layout = Columns::Layout::disc_by_normal;
        columns.geometry.insert(columns.geometry.end(), {*x, *y, *z, *size});
        return true;
      }
      find_dip_columns(columns);
      if (!columns.dip || !(columns.strike || columns.dip_direction))
        refuse(place, "the discs have no orientation. Add the columns nx, ny and nz, or dip and "
                      "dip direction, or strike and dip.");
      columns.layout = Columns::Layout::disc_by_dip;
      columns.geometry.push_back(*size);
      warn_of_missing_sides(columns, table, warnings);
      return true;
    }

    bool read_trace_header(Columns &columns, const Table &table, const std::string &place,
                           Warnings &warnings)
    {
      const auto size = columns.find({"length", "len", "tracelength", "halflength"});
      const auto azimuth = find_angle(columns, {"azimuth", "azi", "az", "strike", "bearing",
                                                "trend", "traceazimuth", "strikeazimuth"});
      if (!size || !azimuth)
        return false;
      const std::string x = column_key(columns.names[columns.geometry[0]]);
      const auto has = [&](const std::initializer_list<std::string_view> words)
      { return std::any_of(words.begin(), words.end(), [&](auto w) { return contains(x, w); }); };
      const bool is_centre = has({"cent", "mid"}) || is_one_of(x, {"cx", "xc"});
      const bool is_start = has({"start", "begin", "from", "first"});
      if (!is_centre && !is_start && has_runs_of_points(columns, table))
      {
        warnings.push_back(place + ": rows with one identifier are joined as points, and azimuth "
                                   "and length are not used. If each row is a trace, name its "
                                   "point \"centre x\" or \"start x\".");
        return false;
      }
      if (has({"end", "stop", "last"}))
        refuse(place, "the traces have an end but no start. Give \"start x\" or \"centre x\".");
      columns.layout = is_start || (!is_centre && has({"0", "1"}))
                           ? Columns::Layout::trace_from_start
                           : Columns::Layout::trace_about_centre;
      if (!is_centre && !is_start)
        warnings.push_back(
            place + ": the point is taken as each trace's " +
            (columns.layout == Columns::Layout::trace_from_start ? "start" : "centre") +
            ". To be sure, name its columns like \"centre x\" or \"start x\".");
      columns.strike = azimuth;
      columns.size_factor = column_key(columns.names[*size]) == "halflength" ? 2 : 1;
      columns.geometry.push_back(*size);
      return true;
    }

    double to_radians(const double degrees)
    {
      return degrees * std::acos(-1.) / 180;
    }

    /// A compass point beside a strike only tells the side.
    double dip_direction_in(const Table &table, const Row &row, const Columns &columns,
                            const Dip &dip)
    {
      std::optional<double> side = dip.side;
      if (columns.dip_direction)
      {
        const AngleText direction = angle_text(table, row, columns, *columns.dip_direction);
        if (!direction.text.empty() || !columns.strike)
          side = read_azimuth(direction);
        if (side && (!columns.strike ||
                     std::any_of(direction.text.begin(), direction.text.end(), is_digit)))
          return *side;
      }
      const AngleText strike =
          angle_text(table, row, columns, columns.strike.value_or(AngleColumn()));
      return dip_direction_of(read_azimuth(strike), side, table.place(row));
    }
  } // namespace

  bool read_oriented_header(Columns &columns, const Table &table, const std::string &place,
                            const int dim, Warnings &warnings)
  {
    return dim == 3 ? read_disc_header(columns, table, place, warnings)
                    : read_trace_header(columns, table, place, warnings);
  }

  void orient(FractureRecord &record, const Table &table, const Row &row, const Columns &columns)
  {
    using Layout = Columns::Layout;
    std::vector<double> &numbers = record.numbers;
    numbers.back() *= columns.size_factor;
    record.is_disc =
        columns.layout == Layout::disc_by_normal || columns.layout == Layout::disc_by_dip;
    if (columns.dip)
    {
      const Dip dip = read_dip(angle_text(table, row, columns, *columns.dip));
      const double slope = to_radians(dip.angle);
      const double direction = to_radians(dip_direction_in(table, row, columns, dip));
      numbers.insert(numbers.begin() + 3, {std::sin(slope) * std::sin(direction),
                                           std::sin(slope) * std::cos(direction), std::cos(slope)});
    }
    else if (columns.strike)
    {
      const double length = numbers[2];
      if (length <= 0)
        refuse(record.place, "the trace's length is " + to_text(length) + ". Make it above 0.");
      const double azimuth =
          to_radians(read_azimuth(angle_text(table, row, columns, *columns.strike)));
      const double dx = length * std::sin(azimuth);
      const double dy = length * std::cos(azimuth);
      const double behind = columns.layout == Layout::trace_about_centre ? 0.5 : 0;
      numbers = {numbers[0] - behind * dx, numbers[1] - behind * dy, numbers[0] + (1 - behind) * dx,
                 numbers[1] + (1 - behind) * dy};
    }
  }
} // namespace msxfem::input
