#include "io/input/fractures/fracture_records.h"

#include "io/input/limits.h"
#include "io/input/text/column_unit.h"
#include "io/input/text/numbers.h"

#include <algorithm>
#include <cmath>

namespace msxfem::input
{
  namespace
  {
    void check_count(const FractureRecord &record, const std::size_t dim)
    {
      const std::size_t count = record.numbers.size();
      if (count % dim != 0 || count < dim * dim)
        refuse(record.place,
               std::to_string(count) + " numbers, but " +
                   (dim == 2 ? "a trace needs x, y for each of two or more points."
                             : "a polygon needs x, y, z for each of three or more corners.") +
                   " Check the numbers, and the key Dimension.");
    }

    void check_disc(const FractureRecord &record)
    {
      const std::vector<double> &numbers = record.numbers;
      if (std::hypot(numbers[3], numbers[4], numbers[5]) < 1e-100)
        refuse(record.place, "the disc's normal is zero. Give a direction across the disc.");
      if (numbers[6] <= 0)
        refuse(record.place, "the disc's radius is " + to_text(numbers[6]) + ". Make it above 0.");
    }

    template <typename Predicate>
    std::optional<std::size_t> find_column(const std::vector<std::string> &names,
                                           const Predicate &matches)
    {
      const auto found = std::find_if(names.begin(), names.end(), matches);
      return found == names.end() ? std::nullopt
                                  : std::optional<std::size_t>(found - names.begin());
    }

    bool is_length(const std::size_t i)
    {
      return i == attribute::weakening_distance || i == attribute::maximum_closure ||
             i == attribute::maximum_dilation;
    }

    bool is_si_unit(const std::size_t i, const std::string &unit)
    {
      if (i == attribute::normal_stiffness || i == attribute::shear_stiffness)
        return is_one_of(unit, {"pam", "paperm", "nm3"});
      if (i == attribute::dilation_angle)
        return unit_in_degrees(unit) == 1.;
      if (is_length(i))
        return unit_in_metres(unit) == 1.;
      return is_friction(i) ? is_one_of(unit, {"", "1"}) : is_one_of(unit, {"pa", "pascal", "nm2"});
    }

    /// Whether a column may hold the attribute, though perhaps in another sense: "friction" may be
    /// an angle, and "dilation" a ratio.
    bool is_akin(const std::size_t i, const std::string &name)
    {
      const std::string key = column_key(name);
      const auto has = [&](const std::string_view part) { return contains(key, part); };
      const std::array<bool, n_attributes> answers = {
          (has("press") && !has("compress")) || is_one_of(key, {"p", "pf", "pres"}),
          (has("stiff") && !has("shear") && !has("tangent")) || key == "kn",
          (has("stiff") && (has("shear") || has("tangent"))) || is_one_of(key, {"ks", "kt"}),
          (has("fric") && !has("resid")) || is_one_of(key, {"mu", "phi"}),
          has("cohes"),
          has("dilat") && !has("max"),
          has("resid") && (has("fric") || has("mu") || has("phi")),
          has("weaken") || key == "dc",
          has("closure") && has("max"),
          has("dilat") && has("max"),
          has("tensil")};
      return answers[i];
    }

    /// Whether a column that is offered as the friction coefficient holds an angle, by its name.
    bool is_friction_angle(const std::size_t i, const std::string &name)
    {
      const auto [key, unit] = split_unit(name);
      return is_friction(i) &&
             (unit_in_degrees(unit) || (contains(key, "ang") && !contains(key, "tan")) ||
              is_one_of(key, {"phi", "frictiona"}));
    }

    std::optional<std::size_t> find_attribute(const std::vector<std::string> &names,
                                              const std::size_t i, const RecordRequest &request,
                                              const std::string &file, Warnings &warnings)
    {
      const std::string &requested = *request.columns[i];
      const std::string key = attribute_keys[i];
      const std::string wanted = canonical(requested.empty() ? key : requested);
      const auto matches = [&](const std::string &name)
      {
        // A shapefile keeps ten characters of a name.
        return canonical(name) == wanted ||
               (requested.empty() && name.size() == 10 && canonical(name).size() >= 9 &&
                starts_with(wanted, canonical(name)));
      };
      if (std::count_if(names.begin(), names.end(), matches) > 1)
        refuse(file, "several columns are named " + in_quotes(wanted) + ". Rename all but one.");
      if (const auto column = find_column(names, matches))
        return column;

      const auto with_unit =
          find_column(names, [&](const std::string &name) { return column_key(name) == wanted; });
      if (requested.empty())
      {
        const auto in_si = find_column(
            names, [&](const std::string &name)
            { return column_key(name) == wanted && is_si_unit(i, split_unit(name).unit); });
        const auto similar = with_unit ? with_unit
                                       : find_column(names, [&](const std::string &name)
                                                     { return is_akin(i, name); });
        if (in_si)
          warnings.push_back(file + ": the column " + in_quotes(names[*in_si]) +
                             " is taken as the " + lower_case(key) +
                             ". If the model has the same unit, confirm it with " +
                             request.section + "/" + key + " column.");
        else if (similar && is_friction_angle(i, names[*similar]))
          warnings.push_back(
              file + ": the column " + in_quotes(names[*similar]) +
              " is not used, since the model takes no friction angle. Add a column " +
              in_quotes(lower_case(key)) +
              " with the angle's tangent, such as 0.577 for "
              "30 degrees.");
        else if (similar)
          warnings.push_back(file + ": the column " + in_quotes(names[*similar]) +
                             " is not used. If it is the " + lower_case(key) +
                             (is_friction(i) ? ", and no angle" : " in the model's units") +
                             ", name it in " + request.section + "/" + key + " column.");
        return in_si;
      }
      if (!with_unit)
        refuse(file,
               "there is no column " + in_quotes(requested) + ", which " + request.section + "/" +
                   key + " column asks for. " +
                   (names.empty() ? "Name the columns in a header row."
                                  : "Did you mean " + in_quotes(nearest(requested, names)) + "?"));
      return with_unit;
    }

    void warn_of_idle_column(const std::vector<std::string> &names, const std::size_t i,
                             const RecordRequest &request, const std::string &file,
                             Warnings &warnings)
    {
      const std::string key = attribute_keys[i];
      if (const auto idle = find_column(names, [&](const std::string &name)
                                        { return column_key(name) == canonical(key); }))
        warnings.push_back(file + ": the column " + in_quotes(names[*idle]) +
                           " has no effect while " + request.section + "/" + key + " has a value" +
                           (needs_contact(i) ? ", or without Fractures/Contact = true" : "") +
                           ". To use it, name it in " + request.section + "/" + key + " column.");
    }
  } // namespace

  void check_attributes(const AttributeValues &values, const std::string &place)
  {
    for (std::size_t i = 0; i < n_attributes; ++i)
    {
      if (!values[i])
        continue;
      const double value = *values[i];
      const bool is_signed = i == attribute::pressure;
      const bool is_positive =
          i == attribute::weakening_distance || i == attribute::maximum_closure;
      if (!std::isfinite(value) || (!is_signed && value < 0) || (is_positive && value == 0))
        refuse(place, "the " + lower_case(attribute_keys[i]) + " is " + to_text(value) +
                          ". Make it a finite number" +
                          (is_signed     ? "."
                           : is_positive ? ", above 0."
                                         : ", at least 0."));
      if (i == attribute::dilation_angle && value >= 90)
        refuse(place,
               "the dilation angle is " + to_text(value) + ". Give it in degrees, below 90.");
    }
  }

  void FractureRecords::add(FractureRecord record, const int dim)
  {
    if (records.size() == limits::fractures)
      refuse(record.place, "there are over " + to_text(limits::fractures) +
                               " fractures. Keep those in the region of the model.");
    for (const double number : record.numbers)
      if (!(std::abs(number) <= limits::coordinate))
        refuse(record.place, "the coordinate " + to_text(number) +
                                 " is not a finite number below " + to_text(limits::coordinate) +
                                 ". Correct or remove it.");
    check_attributes(record.attributes, record.place);
    if (record.is_disc)
      check_disc(record);
    else
    {
      check_count(record, dim);
      if (dim == 3 && record.numbers.size() > 3 * limits::polygon_corners)
        refuse(record.place, "the polygon has over " + to_text(limits::polygon_corners) +
                                 " corners. Simplify its outline.");
    }
    records.push_back(std::move(record));
  }

  Extent FractureRecords::extent(const int dim) const
  {
    Extent extent = {HUGE_VAL, HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
    for (const FractureRecord &record : records)
      for (std::size_t i = 0; i < (record.is_disc ? 1 : record.numbers.size()); i += dim)
        for (int axis = 0; axis < 2; ++axis)
        {
          extent[axis] = std::min(extent[axis], record.numbers[i + axis]);
          extent[axis + 2] = std::max(extent[axis + 2], record.numbers[i + axis]);
        }
    return extent;
  }

  AttributeColumns find_attribute_columns(const std::vector<std::string> &names,
                                          const RecordRequest &request, const std::string &file,
                                          Warnings &warnings)
  {
    AttributeColumns columns;
    for (std::size_t i = 0; i < n_attributes; ++i)
    {
      if (request.columns[i])
        columns[i] = find_attribute(names, i, request, file, warnings);
      else if (request.reports_idle_columns)
        warn_of_idle_column(names, i, request, file, warnings);
      if (const auto column = columns[i]; column && is_friction_angle(i, names[*column]))
        warnings.push_back(file + ": the column " + in_quotes(names[*column]) +
                           " is taken as the " + lower_case(attribute_keys[i]) +
                           ", but is named like an angle. "
                           "The coefficient is the angle's tangent, such as 0.577 for 30 degrees.");
      else if (column)
        warn_of_attribute_unit(i, names[*column], split_unit(names[*column]).unit, file, warnings);
    }
    return columns;
  }

  void warn_of_attribute_unit(const std::size_t i, const std::string &name, const std::string &unit,
                              const std::string &file, Warnings &warnings)
  {
    if ((is_unit_of_stress(unit) || unit_in_degrees(unit) ||
         (is_length(i) && unit_in_metres(unit))) &&
        !is_si_unit(i, unit))
      warnings.push_back(
          file + ": the values of the column " + in_quotes(name) +
          " are not converted from their unit. Check that it is the model's for the " +
          lower_case(attribute_keys[i]) + ".");
  }

  std::optional<std::size_t> find_identifier_column(const std::vector<std::string> &names)
  {
    for (const char *key :
         {"fractureid", "fracid",  "traceid", "faultid",  "lineid",     "polygonid", "id",
          "name",       "label",   "fid",     "objectid", "identifier", "fracture",  "trace",
          "fault",      "polygon", "no",      "nr",       "number",     "index"})
      if (const auto column =
              find_column(names, [&](const std::string &name) { return column_key(name) == key; }))
        return column;
    return {};
  }

  std::string column_key(const std::string_view name)
  {
    return split_unit(name).name;
  }

  void refuse_degrees(const std::string &place)
  {
    refuse(place, "the coordinates are degrees of longitude and latitude, but the model needs "
                  "lengths. Project them, for example to the site's UTM zone with ogr2ogr -t_srs "
                  "or gdalwarp -t_srs.");
  }
} // namespace msxfem::input
