#pragma once

#include "io/input/fractures/formats/surfaces.h"

namespace msxfem::input
{
  /// The metres in the unit that a file names for its coordinates. Refuses times, angles and
  /// unknown units.
  double metres_in(std::string_view unit, const std::string &place);

  /// Coordinates stay in the file's unit, so the rest of the case must use it too.
  void warn_unless_metres(std::string_view unit, const std::string &place, Surfaces &surfaces);
} // namespace msxfem::input
