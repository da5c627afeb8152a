#pragma once

#include <array>
#include <cmath>

namespace msxfem
{
  /// A number with its derivatives by `n` variables. Sacado's headers take longer to compile than
  /// the rest of this folder.
  template <int n>
  struct Dual
  {
    Dual(const double value = 0) : value(value) {}

    /// f(x), from its value and slope there.
    static Dual chained(const double value, const double slope, const Dual &x)
    {
      Dual result(value);
      for (int i = 0; i < n; ++i)
        result.slopes[i] = slope * x.slopes[i];
      return result;
    }

    friend Dual operator+(Dual a, const Dual &b)
    {
      a.value += b.value;
      for (int i = 0; i < n; ++i)
        a.slopes[i] += b.slopes[i];
      return a;
    }

    friend Dual operator*(const double a, const Dual &b) { return chained(a * b.value, a, b); }
    friend Dual operator-(const Dual &a) { return -1. * a; }
    friend Dual operator-(const Dual &a, const Dual &b) { return a + -b; }

    friend Dual operator*(const Dual &a, const Dual &b)
    {
      return a.value * b + chained(0, b.value, a);
    }

    friend Dual operator/(const Dual &a, const Dual &b)
    {
      return a * chained(1 / b.value, -1 / (b.value * b.value), b);
    }

    /// Flat at zero, which suits the norms that it is used for.
    friend Dual sqrt(const Dual &x)
    {
      const double root = std::sqrt(x.value);
      return chained(root, root > 0 ? 0.5 / root : 0, x);
    }

    double value;
    std::array<double, n> slopes = {};
  };
} // namespace msxfem
