#include "io/input/fractures/attitude.h"

#include "io/input/text/numbers.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace msxfem::input
{
  namespace
  {
    /// A number between letters, any of which may be missing.
    struct Notation
    {
      std::string before;
      std::optional<double> number;
      std::string after;
    };

    Notation read_notation(const AngleText &angle)
    {
      std::string text = lower_case(angle.text);
      for (const std::string_view sign : {"\u00B0", "\u00BA", "\u02DA", "degrees", "deg"})
        if (const std::size_t at = text.find(sign); at != std::string::npos)
          text.erase(at, sign.size());
      const std::size_t first = std::min(text.find_first_not_of("nesw "), text.size());
      const std::size_t end = std::max(text.find_last_not_of("nesw ") + 1, first);
      std::optional<double> number = to_number(text.substr(first, end - first), angle.decimal_mark);
      if (!number)
        return {text.substr(0, text.find_last_not_of(' ') + 1), {}, ""};
      return {canonical(text.substr(0, first)), *number * angle.unit, canonical(text.substr(end))};
    }

    std::optional<double> compass_point(const std::string_view name)
    {
      constexpr std::array<std::string_view, 16> points = {"n",  "nne", "ne", "ene", "e",  "ese",
                                                           "se", "sse", "s",  "ssw", "sw", "wsw",
                                                           "w",  "wnw", "nw", "nnw"};
      const auto *const found = std::find(points.begin(), points.end(), name);
      return found == points.end() ? std::nullopt : std::optional(22.5 * (found - points.begin()));
    }

    std::optional<double> to_azimuth(const Notation &notation)
    {
      const auto &[before, number, after] = notation;
      if (!number)
      {
        const std::vector<std::string_view> ends = split(before, '-');
        const std::optional<double> first = ends.empty() ? std::nullopt : compass_point(ends[0]);
        const bool is_line =
            first && ends.size() == 2 && compass_point(ends[1]) == std::fmod(*first + 180, 360);
        return ends.size() == 1 || is_line ? first : std::nullopt;
      }
      if (!(std::abs(*number) <= 360.001))
        return {};
      if (after.empty() && (before.empty() || before == "n"))
        return number;
      if (*number < 0 || !is_one_of(after, {"e", "w"}))
        return {};
      const double eastward = after == "e" ? *number : -*number;
      if (before == "n")
        return eastward;
      return before == "s" && *number <= 90 ? std::optional(180 - eastward) : std::nullopt;
    }
  } // namespace

  double read_azimuth(const AngleText &angle)
  {
    const std::optional<double> azimuth = to_azimuth(read_notation(angle));
    if (!azimuth)
      refuse(angle.place, in_quotes(angle.text) + " is not a direction. Write it in degrees from "
                                                  "north, up to 360, or like N30E or NE.");
    return *azimuth;
  }

  Dip read_dip(const AngleText &angle)
  {
    const auto [before, number, after] = read_notation(angle);
    const std::optional<double> side = compass_point(after);
    if (!number || !before.empty() || (!after.empty() && !side))
      refuse(angle.place, in_quotes(angle.text) + " is not a dip. Write it like 60 or 60SE.");

    // A right angle in radians is rounded.
    if (!(*number >= 0 && *number <= (angle.unit == 1 ? 90 : 90.02)))
      refuse(angle.place, "the dip is " + to_text(*number) + ". Give it from 0 to 90 degrees.");
    return {*number, side};
  }

  double dip_direction_of(const double strike, const std::optional<double> side,
                          const std::string &place)
  {
    const double off = side ? std::abs(std::remainder(*side - strike - 90, 360)) : 0;
    if (std::abs(off - 90) < 5)
      refuse(place, "the dip points along the strike. Give the side to which the plane descends.");
    return strike + (off < 90 ? 90 : -90);
  }
} // namespace msxfem::input
