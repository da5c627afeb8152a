#pragma once

#include "io/input/text/text.h"

/// Directions as geologists write them. Results are in degrees, and azimuths clockwise from north.
namespace msxfem::input
{
  struct AngleText
  {
    std::string_view text;
    std::string place;
    char decimal_mark = '.';

    /// The size of the column's unit in degrees.
    double unit = 1;
  };

  /// Reads "030", "30°", "N30E", "S 45 W", "N120", "NE" and "NE-SW".
  double read_azimuth(const AngleText &angle);

  struct Dip
  {
    double angle;

    /// The azimuth of the compass point after the number, if there is one.
    std::optional<double> side;
  };

  /// Reads "60", "60°" and "60 SE".
  Dip read_dip(const AngleText &angle);

  /// The azimuth across the strike that is nearer to `side`. Without a side, the one to the right.
  double dip_direction_of(double strike, std::optional<double> side, const std::string &place);
} // namespace msxfem::input
