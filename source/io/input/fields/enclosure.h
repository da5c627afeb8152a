#pragma once

#include "mechanics/loads/load_survey.h"

namespace msxfem::input
{
  /// What a part of a formula does in a hull: bounds of its values, and where it is not smooth.
  struct Enclosure
  {
    static Enclosure constant(double value);

    /// A smooth field of which nothing else is known.
    static Enclosure opaque();

    bool is_constant() const { return low == high; }

    double low = 0;
    double high = 0;

    /// If it is linear: the gradient, and the value at the hull's first corner. Otherwise `slope`
    /// only tells how much each axis matters.
    bool is_linear = false;
    std::array<double, 3> slope = {};
    double value = 0;

    bool is_opaque = false;
    Survey survey;
  };

  /// Interval arithmetic in a hull. Linear terms are kept exactly, so that a comparison of two of
  /// them gives the very plane on which it switches.
  class Enclosures
  {
  public:
    explicit Enclosures(const Hull &hull);

    Enclosure coordinate(int axis) const;

    /// Of a function that is constant between planes across the axes, which are in rising order.
    Enclosure of_grid(const std::function<double(const std::array<double, 3> &)> &values,
                      const std::array<std::vector<double>, 3> &planes) const;

    /// a + factor b.
    Enclosure sum(const Enclosure &a, double factor, const Enclosure &b) const;
    Enclosure product(const Enclosure &a, const Enclosure &b) const;
    Enclosure power(const Enclosure &base, const Enclosure &exponent) const;

    /// Of a function that is smooth, and monotone on each side of zero. Where it is smaller than
    /// `scale`, its shape matters less.
    Enclosure apply(const std::function<double(double)> &function, const Enclosure &argument,
                    double scale) const;
    Enclosure sine(const Enclosure &angle) const;
    Enclosure floor(const Enclosure &argument) const;

    /// One of three, as the test is below, at or above zero.
    Enclosure choose(const Enclosure &test, const Enclosure &below, const Enclosure &at,
                     const Enclosure &above) const;

  private:
    Enclosure linear(const std::array<double, 3> &slope, double value) const;
    Seam halve(const Enclosure &argument) const;

    /// Where the argument passes a level.
    Survey crossing(const Enclosure &argument, double level) const;

    const Hull &hull;
    std::array<double, 3> lower;
    std::array<double, 3> upper;
  };
} // namespace msxfem::input
