#pragma once

#include <cmath>

namespace msxfem::testing
{
  /// Keeps the largest value so far. Unlike std::max, it also keeps a NaN.
  inline void keep_worst(double &worst, const double value)
  {
    if (std::isnan(value) || value > worst)
      worst = value;
  }
} // namespace msxfem::testing
