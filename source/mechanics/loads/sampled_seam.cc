#include "mechanics/loads/sampled_seam.h"

#include <algorithm>
#include <array>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// Five values at equal steps.
    template <int dim>
    struct SampledRay
    {
      Tensor<1, dim> step;
      std::array<double, 5> values = {};

      double fourth_difference() const
      {
        return std::abs(values[0] + values[4] - 4 * (values[1] + values[3]) + 6 * values[2]);
      }
    };

    /// Two points close together, between which the function departs most from the ray's trend.
    template <int dim>
    std::array<Point<dim>, 2>
    bracket_jump(const std::function<double(const Point<dim> &)> &function, const Point<dim> &start,
                 const SampledRay<dim> &ray)
    {
      std::array<double, 4> rises;
      for (int i = 0; i < 4; ++i)
        rises[i] = ray.values[i + 1] - ray.values[i];
      std::array<double, 4> sorted = rises;
      std::sort(sorted.begin(), sorted.end());
      double trend = (sorted[1] + sorted[2]) / 2;
      const int first = std::max_element(rises.begin(), rises.end(),
                                         [&](const double a, const double b)
                                         { return std::abs(a - trend) < std::abs(b - trend); }) -
                        rises.begin();
      std::array<Point<dim>, 2> ends = {start + first * ray.step, start + (first + 1) * ray.step};
      std::array<double, 2> values = {ray.values[first], ray.values[first + 1]};
      for (int halving = 0; halving < 24; ++halving)
      {
        const Point<dim> between = (ends[0] + ends[1]) / 2;
        const double value = function(between);
        trend /= 2;
        const bool is_before =
            std::abs(value - values[0] - trend) > std::abs(values[1] - value - trend);
        ends[is_before] = between;
        values[is_before] = value;
      }
      return ends;
    }
  } // namespace

  template <int dim>
  std::optional<Hyperplane<dim>>
  sampled_seam(const std::function<double(const Point<dim> &)> &function,
               const std::vector<Point<dim>> &corners)
  {
    Point<dim> centre;
    for (const Point<dim> &corner : corners)
      centre += corner / double(corners.size());
    SampledRay<dim> ray;
    SampledRay<dim> worst;
    double low = ray.values[0] = function(centre);
    double high = low;
    for (const Point<dim> &corner : corners)
    {
      ray.step = 0.24999 * (corner - centre); // a jump on the boundary does not count
      for (int i = 1; i < 5; ++i)
      {
        ray.values[i] = function(centre + i * ray.step);
        low = std::min(low, ray.values[i]);
        high = std::max(high, ray.values[i]);
      }
      if (ray.fourth_difference() > worst.fourth_difference())
        worst = ray;
    }
    if (!(worst.fourth_difference() > 0.05 * (high - low) + 1e-6 * std::max(-low, high)))
      return {};

    // Of the axes that lead across the jump, the one along which the hull is longest.
    const std::array<Point<dim>, 2> ends = bracket_jump(function, centre, worst);
    const double before = function(ends[0]);
    const double jump = std::abs(function(ends[1]) - before);
    std::array<std::pair<bool, double>, dim> merits;
    for (int axis = 0; axis < dim; ++axis)
    {
      Point<dim> beside = ends[0];
      beside[axis] = ends[1][axis];
      merits[axis] = {std::abs(function(beside) - before) > jump / 2, std::abs(worst.step[axis])};
    }
    const int axis = std::max_element(merits.begin(), merits.end()) - merits.begin();
    return Hyperplane<dim>{Point<dim>::unit_vector(axis), ends[0][axis]};
  }

  template std::optional<Hyperplane<2>>
  sampled_seam(const std::function<double(const Point<2> &)> &, const std::vector<Point<2>> &);
  template std::optional<Hyperplane<3>>
  sampled_seam(const std::function<double(const Point<3> &)> &, const std::vector<Point<3>> &);
} // namespace msxfem
