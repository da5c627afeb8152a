#include "io/input/fields/enclosure.h"

#include <algorithm>
#include <cmath>

namespace msxfem::input
{
  namespace
  {
    using Triple = std::array<double, 3>;

    /// Stands for no bound. Its square is still a number.
    constexpr double unbounded = 1e150;

    /// The usual rule is exact for a quadratic load. A function with a larger third difference than
    /// this, over quarters of its argument's range, needs more points.
    constexpr double largest_third_difference = 5e-3;

    Survey either(const Survey &a, const Survey &b)
    {
      return {a.seam ? a.seam : b.seam, a.needs_samples || b.needs_samples};
    }

    /// A result between the bounds, which is as rough as its operands and feels them by these
    /// factors.
    Enclosure bounded(const double low, const double high, const Enclosure &a, const double of_a,
                      const Enclosure &b = {}, const double of_b = 0)
    {
      if (low == high)
        return Enclosure::constant(low);
      Enclosure result;
      result.low = low > -unbounded ? low : -unbounded;
      result.high = high < unbounded ? high : unbounded;
      for (int axis = 0; axis < 3; ++axis)
        result.slope[axis] =
            std::fmin(std::abs(of_a * a.slope[axis]) + std::abs(of_b * b.slope[axis]), unbounded);
      result.is_opaque = a.is_opaque || b.is_opaque;
      result.survey = either(a.survey, b.survey);
      return result;
    }

    double magnitude(const Enclosure &a)
    {
      return std::max(-a.low, a.high);
    }

    /// Whether the values differ across the plane before the centre `i` of an axis.
    bool differs_across(const std::function<double(const Triple &)> &values,
                        const std::array<std::vector<double>, 3> &centres, const int axis,
                        const std::size_t i)
    {
      Triple point;
      for (const double u : centres[(axis + 1) % 3])
        for (const double v : centres[(axis + 2) % 3])
        {
          point[(axis + 1) % 3] = u;
          point[(axis + 2) % 3] = v;
          point[axis] = centres[axis][i - 1];
          const double before = values(point);
          point[axis] = centres[axis][i];
          if (values(point) != before)
            return true;
        }
      return false;
    }
  } // namespace

  Enclosure Enclosure::constant(const double value)
  {
    Enclosure result;
    result.low = result.high = result.value = std::isnan(value) ? 0 : value;
    result.is_linear = true;
    return result;
  }

  Enclosure Enclosure::opaque()
  {
    Enclosure result = bounded(-unbounded, unbounded, {}, 0);
    result.is_opaque = true;
    return result;
  }

  Enclosures::Enclosures(const Hull &hull) : hull(hull), lower(hull.corners[0]), upper(lower)
  {
    for (const Triple &corner : hull.corners)
      for (int axis = 0; axis < 3; ++axis)
      {
        lower[axis] = std::min(lower[axis], corner[axis]);
        upper[axis] = std::max(upper[axis], corner[axis]);
      }
  }

  Enclosure Enclosures::linear(const Triple &slope, const double value) const
  {
    Enclosure result = Enclosure::constant(value);
    result.slope = slope;
    for (const Triple &corner : hull.corners)
    {
      double there = value;
      for (int axis = 0; axis < 3; ++axis)
        there += slope[axis] * (corner[axis] - hull.corners[0][axis]);
      result.low = std::min(result.low, there);
      result.high = std::max(result.high, there);
    }
    const double margin =
        hull.slack * (std::abs(slope[0]) + std::abs(slope[1]) + std::abs(slope[2]));
    if (!(result.high - result.low > 2 * margin))
      return Enclosure::constant((result.low + result.high) / 2);
    result.low += margin;
    result.high -= margin;
    return result;
  }

  Enclosure Enclosures::coordinate(const int axis) const
  {
    Triple slope = {};
    slope[axis] = 1;
    return linear(slope, hull.corners[0][axis]);
  }

  Enclosure Enclosures::of_grid(const std::function<double(const Triple &)> &values,
                                const std::array<std::vector<double>, 3> &planes) const
  {
    std::array<const double *, 3> first;
    std::array<std::size_t, 3> n_planes;
    Triple middle;
    for (int axis = 0; axis < 3; ++axis)
    {
      const double *end = planes[axis].data() + planes[axis].size();
      first[axis] = std::upper_bound(planes[axis].data(), end, lower[axis] + hull.slack);
      n_planes[axis] = std::lower_bound(first[axis], end, upper[axis] - hull.slack) - first[axis];
      middle[axis] = (lower[axis] + upper[axis]) / 2;
    }
    if (n_planes == std::array<std::size_t, 3>{})
      return Enclosure::constant(values(middle));

    std::array<std::vector<double>, 3> centres;
    for (int axis = 0; axis < 3; ++axis)
      for (std::size_t i = 0; i <= n_planes[axis]; ++i)
        centres[axis].push_back((i == 0 ? lower[axis] : first[axis][i - 1]) / 2 +
                                (i == n_planes[axis] ? upper[axis] : first[axis][i]) / 2);
    std::array<int, 3> axes = {0, 1, 2};
    std::sort(axes.begin(), axes.end(),
              [&](const int a, const int b) { return n_planes[a] > n_planes[b]; });
    for (const int axis : axes)
      for (std::size_t k = 0; k < n_planes[axis]; ++k)
      {
        // From the middle outwards.
        const std::size_t i = n_planes[axis] / 2 + (k % 2 == 0 ? k / 2 : ~(k / 2));
        if (!differs_across(values, centres, axis, i + 1))
          continue;
        Enclosure result = bounded(-unbounded, unbounded, {}, 0);
        Seam &seam = result.survey.seam.emplace();
        seam.normal[axis] = 1;
        seam.point[axis] = first[axis][i];
        return result;
      }
    return Enclosure::constant(values(middle));
  }

  Seam Enclosures::halve(const Enclosure &argument) const
  {
    Seam seam;
    std::array<std::pair<double, double>, 3> changes;
    for (int axis = 0; axis < 3; ++axis)
    {
      const double extent = upper[axis] - lower[axis];
      changes[axis] = {std::abs(argument.slope[axis]) * extent, extent};
      seam.point[axis] = (lower[axis] + upper[axis]) / 2;
    }
    seam.normal[std::max_element(changes.begin(), changes.end()) - changes.begin()] = 1;
    return seam;
  }

  Survey Enclosures::crossing(const Enclosure &argument, const double level) const
  {
    if (argument.survey.seam)
      return argument.survey;
    if (argument.is_opaque)
      return {{}, true};
    if (!argument.is_linear)
      return {halve(argument)};
    const Triple &slope = argument.slope;
    const double length = std::hypot(slope[0], slope[1], slope[2]);
    Seam seam{{}, hull.corners[0]};
    for (int axis = 0; axis < 3; ++axis)
    {
      seam.normal[axis] = slope[axis] / length;
      seam.point[axis] += (level - argument.value) / length * seam.normal[axis];
    }
    return {seam};
  }

  Enclosure Enclosures::sum(const Enclosure &a, const double factor, const Enclosure &b) const
  {
    if (factor == 0)
      return a;
    if (a.is_constant() && b.is_constant())
      return Enclosure::constant(a.low + factor * b.low);
    if (a.is_linear && b.is_linear)
      return linear({a.slope[0] + factor * b.slope[0], a.slope[1] + factor * b.slope[1],
                     a.slope[2] + factor * b.slope[2]},
                    a.value + factor * b.value);
    return bounded(a.low + factor * (factor > 0 ? b.low : b.high),
                   a.high + factor * (factor > 0 ? b.high : b.low), a, 1, b, factor);
  }

  Enclosure Enclosures::product(const Enclosure &a, const Enclosure &b) const
  {
    if (a.is_constant())
      return sum(Enclosure::constant(0), a.low, b);
    if (b.is_constant())
      return sum(Enclosure::constant(0), b.low, a);
    const auto [low, high] =
        std::minmax({a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high});
    return bounded(low, high, a, magnitude(b), b, magnitude(a));
  }

  Enclosure Enclosures::power(const Enclosure &base, const Enclosure &exponent) const
  {
    if (!exponent.is_constant())
      return apply([](const double u) { return std::exp(u); },
                   product(exponent, apply([](const double u) { return std::log(u); }, base, 1)),
                   1);
    const double n = exponent.low;
    if (n == 1)
      return base;
    const bool is_whole = n == std::round(n);
    return apply([=](const double u)
                 { return n == 2 ? u * u : std::pow(is_whole ? u : std::max(u, 0.), n); },
                 base, is_whole && n >= 0 && n <= 4 ? unbounded : 0);
  }

  Enclosure Enclosures::apply(const std::function<double(double)> &function,
                              const Enclosure &argument, const double scale) const
  {
    if (argument.is_constant())
      return Enclosure::constant(function(argument.low));
    if (argument.is_opaque)
      return bounded(-unbounded, unbounded, argument, 1);
    const double width = argument.high - argument.low;
    std::array<double, 6> f;
    for (int i = 0; i < 5; ++i)
      f[i] = function(argument.low + i * width / 4);
    f[5] = argument.low < 0 && argument.high > 0 ? function(0) : f[0];
    const bool is_finite =
        std::all_of(f.begin(), f.end(), [](const double y) { return std::isfinite(y); });
    const auto [low, high] = std::minmax_element(f.begin(), f.end());
    Enclosure result = is_finite ? bounded(*low, *high, argument, (*high - *low) / width)
                                 : bounded(-unbounded, unbounded, argument, 1);
    const double third = std::max(std::abs(f[3] - f[0] - 3 * (f[2] - f[1])),
                                  std::abs(f[4] - f[1] - 3 * (f[3] - f[2])));
    if (!is_finite || third > largest_third_difference * std::max(scale, magnitude(result)))
      result.survey = either(result.survey, {halve(argument)});
    return result;
  }

  Enclosure Enclosures::sine(const Enclosure &angle) const
  {
    if (angle.is_constant() || angle.is_opaque)
      return apply([](const double u) { return std::sin(u); }, angle, 1);
    if (angle.high - angle.low > 3)
    {
      Enclosure result = bounded(-1, 1, angle, 2 / (angle.high - angle.low));
      result.survey = either(result.survey, {halve(angle)});
      return result;
    }

    // Measured from the nearest crest or trough, the sine is monotone on each side.
    const double pi = std::acos(-1.);
    const double crest = pi * (std::floor((angle.low + angle.high) / 2 / pi) + 0.5);
    return apply([=](const double u) { return std::sin(u + crest); },
                 sum(angle, -1, Enclosure::constant(crest)), 1);
  }

  Enclosure Enclosures::floor(const Enclosure &argument) const
  {
    Enclosure result = bounded(std::floor(argument.low), std::floor(argument.high), argument, 1);
    if (!result.is_constant())
      result.survey = crossing(argument, std::ceil((result.low + result.high) / 2));
    return result;
  }

  Enclosure Enclosures::choose(const Enclosure &test, const Enclosure &below, const Enclosure &at,
                               const Enclosure &above) const
  {
    if (test.high < 0)
      return below;
    if (test.low > 0)
      return above;
    if (test.is_constant())
      return at;

    // What is smooth and not constant is zero on no more than a surface.
    const bool is_smooth = !test.survey.seam && !test.survey.needs_samples;
    if (is_smooth && (test.low == 0 || test.high == 0))
      return test.low == 0 ? above : below;
    const Enclosure &one = test.low < 0 ? below : at;
    const Enclosure &other = test.high > 0 ? above : at;
    const Enclosure &third = is_smooth ? one : at;
    Enclosure result = bounded(std::min({one.low, other.low, third.low}),
                               std::max({one.high, other.high, third.high}), one, 1, other, 1);
    if (!result.is_constant())
    {
      result.is_opaque |= test.is_opaque;
      result.survey = either(crossing(test, 0), result.survey);
    }
    return result;
  }
} // namespace msxfem::input
