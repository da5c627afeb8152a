#pragma once

#include "mechanics/contact/faces/dual.h"

#include <algorithm>
#include <type_traits>

/// Functions of a double or a Dual, from which ContactPoint makes a law with derivatives.
namespace msxfem::smooth
{
  inline double value_of(const double x)
  {
    return x;
  }

  template <int n>
  double value_of(const Dual<n> &x)
  {
    return x.value;
  }

  /// What f gains from its value at max(x, 0) to x, by its slope there. So a function of the law,
  /// which takes no negative argument, is continued in a straight line and gets a derivative.
  template <typename Number, typename Function>
  Number continued(const Function &f, const double value, const Number &x, const double scale)
  {
    const double at = std::max(value_of(x), 0.);
    if (std::is_same_v<Number, double> && value_of(x) >= 0)
      return 0;
    const double step = 1e-6 * (at + std::max(scale, at - value_of(x)));
    return (f(at + step) - value) / step * (x - at);
  }

  template <typename Number, typename Function>
  Number applied(const Function &f, const Number &x, const double scale)
  {
    const double value = f(std::max(value_of(x), 0.));
    return value + continued(f, value, x, scale);
  }

  template <typename Number>
  Number rounded_size(const Number &x, const double width)
  {
    using std::sqrt;
    return sqrt(x * x + width * width);
  }

  /// max(x, 0), without cancellation on either side.
  template <typename Number>
  Number rounded_ramp(const Number &x, const double width)
  {
    if (value_of(x) >= 0)
      return 0.5 * (rounded_size(x, width) + x);
    return Number(0.5 * width * width) / (rounded_size(x, width) - x);
  }
} // namespace msxfem::smooth
