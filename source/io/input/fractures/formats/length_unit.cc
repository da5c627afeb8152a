#include "io/input/fractures/formats/length_unit.h"

namespace msxfem::input
{
  double metres_in(const std::string_view unit, const std::string &place)
  {
    static constexpr std::pair<std::string_view, double> lengths[] = {
        {"m meter metre", 1},
        {"km kilometer kilometre", 1000},
        {"cm centimeter centimetre", 0.01},
        {"mm millimeter millimetre", 0.001},
        {"ft foot feet", 0.3048},
        {"ftus usft footus usfoot usfeet ussurveyfoot ussurveyfeet", 1200. / 3937},
        {"yd yard", 0.9144},
        {"in inch inches", 0.0254}};
    const std::string key = canonical(unit);
    if (key == "s" || key == "ms" || key == "sec" || key == "msec" || contains(key, "second"))
      refuse(place, "an axis is in " + in_quotes(unit) +
                        ", which is seismic travel time. Convert the surface to depth.");
    if (starts_with(key, "deg"))
      refuse(place, "the coordinates are degrees of longitude and latitude, but the model needs "
                    "lengths. Export the surface in a projected system, such as UTM.");
    for (const auto &[names, metres] : lengths)
      for (std::string_view rest = names; !rest.empty();)
        if (const std::string name(take_word(rest)); key == name || key == name + 's')
          return metres;
    refuse(place,
           "the unit " + in_quotes(unit) + " is no known length. Export the file in metres.");
  }

  void warn_unless_metres(const std::string_view unit, const std::string &place, Surfaces &surfaces)
  {
    if (const double metres = metres_in(unit, place); metres != 1)
      surfaces.warn("the coordinates are in " +
                    (metres > 0.3 && metres < 0.31 ? "feet" : in_quotes(unit)) +
                    ", not metres, and are taken as they are. The box, displacements, body forces "
                    "and joint stiffnesses must use that unit, and the results do.");
  }
} // namespace msxfem::input
