#include "io/input/fractures/profile_table.h"

#include "io/input/fields/grid_text.h"
#include "io/input/fractures/columns.h"
#include "io/input/text/column_unit.h"
#include "io/input/text/numbers.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace msxfem::input
{
  namespace
  {
    enum class Role
    {
      unknown,
      distance,
      x,
      y,
      height,
      depth,
      degrees
    };

    Role role_of(const std::string &name)
    {
      const std::string key = column_key(name);
      const auto has = [&](const std::initializer_list<std::string_view> parts)
      {
        return std::any_of(parts.begin(), parts.end(),
                           [&](const std::string_view part) { return contains(key, part); });
      };
      const auto is_axis = [&](const std::string &axis)
      {
        return is_one_of(key, {axis, axis + "coord", axis + "coordinate", axis + "value",
                               "point" + axis, "first" + axis, "utm" + axis});
      };
      if (is_one_of(key, {"lon", "lng", "long", "longitude", "lat", "latitude"}))
        return Role::degrees;
      if (is_axis("x") || is_one_of(key, {"east", "easting"}))
        return Role::x;
      if (is_axis("y") || is_one_of(key, {"north", "northing"}))
        return Role::y;
      if (is_axis("z") || has({"elev", "height", "altitud"}))
        return Role::height;
      if (has({"dist", "chainage", "station", "offset", "length", "along", "position"}) ||
          is_one_of(key, {"s", "d", "ch", "sta"}))
        return Role::distance;
      if (has({"depth"}))
        return Role::depth;
      if (has({"level", "topo", "ground", "surface"}) ||
          is_one_of(key, {"h", "rl", "alt", "dem", "dtm", "rastervalu"}))
        return Role::height;
      return Role::unknown;
    }

    struct ProfileColumn
    {
      std::size_t index;

      /// NaN for a cell that is no number.
      std::vector<double> values;
      std::string name = {};
      Role role = Role::unknown;
      std::optional<double> metres = {};

      /// The least and the greatest value.
      std::pair<double, double> range() const
      {
        std::pair range(HUGE_VAL, -HUGE_VAL);
        for (const double value : values)
          range = {std::fmin(range.first, value), std::fmax(range.second, value)};
        return range;
      }

      bool covers(const Extent &site, const double factor) const
      {
        const auto [from, to] = range();
        const double slack = 1e-6 * (site[2] - site[0]);
        return factor * from - slack <= site[0] && factor * to + slack >= site[2];
      }
    };

    using ProfileColumns = std::vector<ProfileColumn>;

    /// Those with any number. Nothing if there are more than a profile would have.
    ProfileColumns numeric_columns(const Table &table, const std::size_t width)
    {
      ProfileColumns columns;
      for (std::size_t index = 0; index < width && width <= 50; ++index)
      {
        std::vector<double> values;
        values.reserve(table.rows.size());
        for (const Row &row : table.rows)
          values.push_back(to_number(row.cell(index), table.decimal_mark).value_or(std::nan("")));
        if (std::any_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); }))
          columns.push_back({index, std::move(values)});
      }
      return columns;
    }

    /// Blanks as separators also part a name from its unit.
    std::vector<std::string> names_in(const Row &row, const char separator)
    {
      std::vector<std::string> names;
      bool is_open = false;
      for (const std::string &cell : row.cells)
      {
        const bool opens = starts_with(cell, "(") || starts_with(cell, "[");
        if (separator == ' ' && !names.empty() && !column_key(names.back()).empty() &&
            (is_open || opens))
          names.back() += ' ' + cell;
        else
          names.push_back(cell);
        is_open = (is_open || opens) && cell.find_first_of(")]") == std::string::npos;
      }
      return names;
    }

    /// Takes the last row above the numbers that names a column, and units from it or from a row
    /// under it. Without known names it takes the last row that fits the columns.
    void name_columns(ProfileColumns &columns, const Table &table, const std::size_t width)
    {
      for (const Row &row : table.preamble)
      {
        const std::vector<std::string> names = names_in(row, table.separator);
        if (names.size() <= columns.back().index || names.size() > width + 1 ||
            (table.separator == ' ' && names.size() > width))
          continue;
        const bool is_header =
            std::any_of(names.begin(), names.end(),
                        [](const std::string &name) { return role_of(name) != Role::unknown; });
        for (ProfileColumn &column : columns)
        {
          const std::string &name = names[column.index];
          if (is_header)
            std::tie(column.name, column.role) = std::pair(name, role_of(name));
          if (const std::optional<double> metres = length_unit_in(name); metres || is_header)
            column.metres = metres;
        }
      }
    }

    /// The first of the columns with one of these roles, in their order, that has the best score.
    template <typename Score>
    const ProfileColumn *best_column(const ProfileColumns &columns, const std::vector<Role> &roles,
                                     const Score &score, const std::string &meaning,
                                     const std::string &file, Warnings &warnings)
    {
      std::vector<const ProfileColumn *> found;
      for (const Role role : roles)
        for (const ProfileColumn &column : columns)
          if (column.role == role)
            found.push_back(&column);
      std::stable_sort(found.begin(), found.end(),
                       [&](const auto *a, const auto *b) { return score(*a) > score(*b); });
      if (found.size() > 1 && score(*found[0]) == score(*found[1]) &&
          found[0]->values != found[1]->values)
        warnings.push_back(file + ": the column " + in_quotes(found[0]->name) +
                           " is taken as the " + meaning + ". If " + in_quotes(found[1]->name) +
                           " is meant, remove the other.");
      return found.empty() ? nullptr : found[0];
    }

    std::size_t count_role(const ProfileColumns &columns, const Role role)
    {
      return std::count_if(columns.begin(), columns.end(),
                           [&](const ProfileColumn &column) { return column.role == role; });
    }

    /// The distance and the height. Either may be null.
    std::pair<const ProfileColumn *, const ProfileColumn *>
    choose_columns(const ProfileColumns &columns, const Extent &site, const std::string &file,
                   Warnings &warnings)
    {
      if (columns.size() == 2)
      {
        const bool is_swapped = columns[1].role != Role::unknown && columns[1].role <= Role::y &&
                                columns[0].role >= Role::y && columns[0].role > columns[1].role;
        return {&columns[is_swapped ? 1 : 0], &columns[is_swapped ? 0 : 1]};
      }

      // Beside a distance and a height, x and y are those of the map.
      const bool has_height = count_role(columns, Role::height) > 0;
      const bool y_may_be_height = !has_height || (count_role(columns, Role::x) > 0 &&
                                                   count_role(columns, Role::distance) == 0);
      const auto as_height = [&](const ProfileColumn &column)
      {
        const auto [low, high] = column.range();
        return (high > site[1] && low <= site[3] ? 2 : 0) + (low < high ? 1 : 0);
      };
      const ProfileColumn *const height = best_column(
          columns, y_may_be_height ? std::vector{Role::y, Role::height} : std::vector{Role::height},
          as_height, "ground's height", file, warnings);
      if (!height)
        return {};
      const auto as_distance = [&](const ProfileColumn &column)
      { return column.covers(site, 1) || column.covers(site, column.metres.value_or(1)); };
      const bool is_plane = height->role == Role::y && count_role(columns, Role::x) > 0;
      return {best_column(columns,
                          is_plane                  ? std::vector{Role::x}
                          : height->role == Role::y ? std::vector{Role::distance}
                                                    : std::vector{Role::distance, Role::x, Role::y},
                          as_distance, "distance", file, warnings),
              height};
    }

    bool speaks_of_feet(const Table &table)
    {
      for (const Row &row : table.preamble)
        for (const std::string &cell : row.cells)
          for (std::string_view rest = cell; !rest.empty();)
            if (unit_name(length_unit_in(take_word(rest)).value_or(1)) == "feet")
              return true;
      return false;
    }

    /// The box has the unit of the distances, unless only their metres cover it.
    void bring_to_one_unit(Profile &profile, const ProfileColumn &along, const ProfileColumn &up,
                           const Table &table, const Extent &site, Warnings &warnings)
    {
      const bool to_metres = along.metres && !along.covers(site, 1);
      const double unit = to_metres ? 1 : along.metres.value_or(1);
      const auto convert = [&](std::vector<double> &values, const std::optional<double> &metres,
                               const std::string &what)
      {
        if (!along.metres || metres.value_or(unit) == unit)
          return;
        for (double &value : values)
          value *= *metres / unit;
        warnings.push_back(table.file + ": the " + what + " are converted from " +
                           unit_name(*metres) + " to " + unit_name(unit) + ".");
      };
      convert(profile.distances, along.metres, "distances");
      convert(profile.heights, up.metres, "heights");

      const double left = along.metres ? unit : up.metres.value_or(1);
      if (left != 1 || (!up.metres && speaks_of_feet(table)))
        warnings.push_back(table.file + ": lengths or heights in " +
                           (left != 1 ? unit_name(left) : "feet") +
                           " are not converted to metres. Convert them, or give all other values "
                           "in units that fit.");
      if (along.metres)
        profile.system = {table.file, ReferenceSystem::Unit::length};
    }

    bool is_word_for_no_data(const std::string_view cell)
    {
      return is_spreadsheet_error(cell) ||
             is_one_of(canonical(cell), {"", "na", "nan", "nd", "nodata", "none", "null"});
    }
  } // namespace

  std::optional<Profile> parse_profile(const Table &table, const Extent &site, Warnings &warnings)
  {
    if (table.rows.empty())
      refuse(table.file, "no row holds a point of the ground. Write a distance and an elevation in "
                         "each, as plain numbers.");
    std::size_t width = 0;
    for (const Row &row : table.rows)
      width = std::max(width, row.cells.size());
    ProfileColumns columns = numeric_columns(table, width);
    if (columns.size() < 2 ||
        std::any_of(table.rows[0].cells.begin(), table.rows[0].cells.end(), is_wkt))
      return {};
    name_columns(columns, table, width);
    const bool names_x_and_y = find_header(table) != nullptr;
    if (names_x_and_y && count_role(columns, Role::x) != 1 &&
        count_role(columns, Role::degrees) == 0)
      return {};

    Warnings own;
    const auto [along, up] = choose_columns(columns, site, table.file, own);
    if (along ? along->role == Role::degrees || up->role == Role::degrees
              : count_role(columns, Role::degrees) > 0)
      refuse(table.file, "the ground is given in degrees. Give the distance along the section.");
    if (!along && !names_x_and_y && columns.size() % 2 == 1)
      refuse(table.place(table.rows[0]),
             "it is not clear which of the " + to_text(columns.size()) +
                 " columns hold the ground. Name two of them distance and elevation in a header "
                 "row. With decimal commas, separate cells by semicolons.");
    if (!along)
      return {};
    if (up->role == Role::depth && up->range().second > 0)
      refuse(table.file, "the column " + in_quotes(up->name) +
                             " counts downward, but y points up. Give elevations.");

    // A first point with a damaged cell looks like a title.
    if (const Row *const above = table.preamble.empty() ? nullptr : &table.preamble.back();
        above && !along->covers(site, 1) && !along->covers(site, along->metres.value_or(1)) &&
        is_number(above->cell(along->index)) != is_number(above->cell(up->index)))
      for (const ProfileColumn *column : {along, up})
        table.number(*above, column->index);

    Profile profile;
    for (const Row &row : table.rows)
      if (table.preamble.empty() || row.cells != table.preamble.back().cells)
      {
        profile.distances.push_back(table.number(row, along->index));
        profile.heights.push_back(
            is_word_for_no_data(row.cell(up->index)) ? std::nan("") : table.number(row, up->index));
        profile.lines.push_back(row.line);
      }

    // Several lines that meet end to end may come in any order.
    const std::vector<double> &x = profile.distances;
    const auto follows_gap = [](const Row &row) { return row.follows_gap; };
    if (!std::is_sorted(x.begin(), x.end()) && !std::is_sorted(x.rbegin(), x.rend()) &&
        ((names_x_and_y && up->role == Role::y && width > 2) ||
         std::any_of(table.rows.begin() + 1, table.rows.end(), follows_gap)))
      return {};
    warnings.insert(warnings.end(), own.begin(), own.end());
    remove_usual_marks(profile.heights);
    bring_to_one_unit(profile, *along, *up, table, site, warnings);
    return profile;
  }
} // namespace msxfem::input
