#include "io/input/text/column_unit.h"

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
    if (is_one_of(unit, {"usft", "ftus", "usfeet", "ussurveyfeet", "ussurveyfoot"}))
      return 1200. / 3937;
    for (const auto &[name, size] :
         {std::pair("mm", 1e-3), {"cm", 1e-2}, {"km", 1e3}, {"inch", 0.0254}, {"inches", 0.0254}})
      if (unit == name)
        return size;
    return {};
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
