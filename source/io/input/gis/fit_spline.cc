#include "io/input/gis/fit_spline.h"

#include <algorithm>

namespace msxfem::input
{
  namespace
  {
    using Point = FitSpline::Point;

    /// The derivatives at the points that make the curvature continuous. A closed curve has its
    /// first point at the end again.
    std::vector<Point> spline_slopes(const FitSpline &spline, const std::vector<Point> &points)
    {
      const std::size_t last = points.size() - 1;
      std::vector<Point> slopes(points.size());
      const auto length = [&](const std::size_t i) { return std::abs(points[i + 1] - points[i]); };
      const auto chord = [&](const std::size_t i)
      { return (points[i + 1] - points[i]) / length(i); };
      const auto between = [&](const std::size_t before, const std::size_t after)
      {
        return (length(after) * (3. * chord(before) - slopes[before]) +
                length(before) * (3. * chord(after) - slopes[after + 1])) /
               (2 * (length(before) + length(after)));
      };
      const auto at_end = [&](const std::optional<Point> &tangent, const std::size_t span,
                              const std::size_t neighbour)
      {
        if (spline.is_closed)
          return between(last - 1, 0);
        return tangent && std::abs(*tangent) > 0 ? *tangent / std::abs(*tangent)
                                                 : (3. * chord(span) - slopes[neighbour]) / 2.;
      };

      // Each sweep at least halves the error.
      for (int sweep = 0; sweep < 52; ++sweep)
      {
        slopes[0] = at_end(spline.start_tangent, 0, 1);
        for (std::size_t i = 1; i < last; ++i)
          slopes[i] = between(i - 1, i);
        slopes[last] = at_end(spline.end_tangent, last - 1, last - 1);
      }
      return slopes;
    }
  } // namespace

  std::vector<FitSpline::Point> FitSpline::sampled() const
  {
    constexpr int n_pieces = 8;
    std::vector<Point> knots = points;
    if (is_closed && !knots.empty())
      knots.push_back(points[0]);
    knots.erase(std::unique(knots.begin(), knots.end()), knots.end());
    if (knots.size() < 2)
      return points;

    const std::vector<Point> slopes = spline_slopes(*this, knots);
    std::vector<Point> line;
    for (std::size_t i = 0; i + 1 < knots.size(); ++i)
      for (int k = 0; k < n_pieces; ++k)
      {
        const double s = double(k) / n_pieces;
        const Point step = knots[i + 1] - knots[i];
        line.push_back(knots[i] + s * s * (3 - 2 * s) * step +
                       std::abs(step) * s * (1 - s) * ((1 - s) * slopes[i] - s * slopes[i + 1]));
      }
    line.push_back(knots.back());
    return line;
  }
} // namespace msxfem::input
