#include "io/input/text/column_unit.h"

#include "io/input/text/numbers.h"

#include <algorithm>
#include <cmath>

namespace msxfem::input
{
  NameWithUnit split_unit(const std::string_view name)
  {
    if (const std::size_t at = name.find_first_of("(["); at != std::string_view::npos)
      return {canonical(name.substr(0, at)),
              canonical(name.substr(at, name.find_first_of(")]", at) - at))};
    constexpr std::size_t longest_unit = 16;
    for (std::size_t at = name.size() > longest_unit ? name.size() - longest_unit : 1;
         at < name.size(); ++at)
      if (contains(" _-/,.\xC2", name.substr(at, 1)))
        if (const std::string unit = canonical(name.substr(at));
            unit_in_metres(unit) || unit_in_degrees(unit) || is_unit_of_stress(unit))
          return {canonical(name.substr(0, at)), unit};
    return {canonical(name), ""};
  }

  std::optional<double> unit_in_metres(const std::string_view unit)
  {
    if (is_one_of(unit, {"m", "metre", "metres", "meter", "meters"}))
      return 1;
    if (is_one_of(unit, {"ft", "feet", "foot", "intft"}))
      return 0.3048;
    if (is_one_of(unit,
                  {"usft", "ftus", "usfeet", "ussurveyfeet", "ussurveyfoot", "usfoot", "footus"}))
      return 1200. / 3937;
    for (const auto &[prefix, size] : {std::pair<std::string_view, double>("milli", 1e-3),
                                       {"centi", 1e-2},
                                       {"deci", 0.1},
                                       {"kilo", 1e3}})
      if (starts_with(unit, prefix) &&
          is_one_of(unit.substr(prefix.size()), {"metre", "metres", "meter", "meters"}))
        return size;
    for (const auto &[name, size] :
         {std::pair("mm", 1e-3), {"cm", 1e-2}, {"km", 1e3}, {"inch", 0.0254}, {"inches", 0.0254}})
      if (unit == name)
        return size;
    return {};
  }

  std::optional<double> length_unit_in(const std::string_view text)
  {
    for (const std::string &whole : {canonical(text), split_unit(text).unit})
      if (const std::optional<double> metres = unit_in_metres(whole))
        return metres;
    std::string words = lower_case(text);
    std::replace_if(
        words.begin(), words.end(), [](const char c) { return !is_letter(c); }, ' ');
    for (std::string_view rest = words; !rest.empty();)
    {
      const std::string_view word = take_word(rest);
      if (const std::optional<double> metres = unit_in_metres(word))
        return metres;
      if (is_one_of(word, {"masl", "mamsl", "maod", "mod", "mahd", "mrl"}))
        return 1;
      if (contains(word, "feet") ||
          is_one_of(word,
                    {"fasl", "famsl", "ftasl", "ftamsl", "ftmsl", "xft", "yft", "zft", "elevft",
                     "elevationft", "heightft", "distft", "distanceft", "stationft"}))
        return 0.3048;
    }
    return {};
  }

  std::string unit_name(const double metres)
  {
    for (const auto &[name, size] : {std::pair("metres", 1.),
                                     {"feet", 0.3048},
                                     {"inches", 0.0254},
                                     {"mm", 1e-3},
                                     {"cm", 1e-2},
                                     {"km", 1e3}})
      if (std::abs(metres / size - 1) < 1e-3)
        return name;
    return "units of " + to_text(metres) + " m";
  }

  std::optional<double> unit_in_degrees(const std::string_view unit)
  {
    if (is_one_of(unit, {"deg", "degree", "degrees", "decimaldegrees", "\u00B0", "\u00BA"}))
      return 1;
    if (is_one_of(unit, {"rad", "radian", "radians"}))
      return 180 / std::acos(-1.);
    if (unit == "gon")
      return 0.9;
    return {};
  }

  bool is_unit_of_stress(const std::string_view unit)
  {
    for (const std::string_view stress : {"pa", "kpa", "mpa", "gpa", "bar", "psi", "nm2"})
      if (starts_with(unit, stress))
      {
        std::string_view length = unit.substr(stress.size());
        length.remove_prefix(starts_with(length, "per") ? 3 : 0);
        return length.empty() || unit_in_metres(length);
      }
    return unit == "nm3";
  }
} // namespace msxfem::input
