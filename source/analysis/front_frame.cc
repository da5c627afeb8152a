#include "analysis/front_frame.h"

#include <deal.II/base/symmetric_tensor.h>

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  typename FrontFrame<dim>::Position FrontFrame<dim>::locate(const Point<dim> &point) const
  {
    const Tensor<1, dim> x = axes * (point - origin);
    if constexpr (dim == 2)
      return {{x[0], x[1]}, axes, 0};
    else
    {
      const double outward = 1 + curvature * x[0];
      const double along = curvature * x[2];
      const double radius = std::max(std::sqrt(outward * outward + along * along), 1e-6);
      Tensor<2, 3> turned = axes;
      turned[0] = (outward * axes[0] + along * axes[2]) / radius;
      turned[2] = (outward * axes[2] - along * axes[0]) / radius;
      return {{(2 * x[0] + curvature * (x[0] * x[0] + x[2] * x[2])) / (radius + 1), x[1]},
              turned,
              curvature / radius};
    }
  }

  template <int dim>
  std::vector<typename Front<dim>::Segment> sample_front(const Front<dim> &front,
                                                         const double spacing)
  {
    if (dim == 2)
      return front.segments;
    double length = 0;
    for (const auto &segment : front.segments)
      length += segment.a.distance(segment.b);
    const double step = length / std::max(4., std::ceil(length / spacing));
    std::vector<typename Front<dim>::Segment> samples;
    double next = step / 2;
    for (const auto &segment : front.segments)
    {
      const double own = segment.a.distance(segment.b);
      while (next < own)
      {
        const Point<dim> point = segment.b + next / own * (segment.a - segment.b);
        samples.push_back({point, point, segment.ahead});
        next += step;
      }
      next -= own;
    }
    return samples;
  }

  template <int dim>
  std::vector<std::pair<Point<dim>, double>> front_rule(const Front<dim> &front,
                                                        const Point<dim> &centre,
                                                        const double reach, const double step)
  {
    if (dim == 2)
      return {{front.segments[0].a, 1}};
    std::vector<std::pair<Point<dim>, double>> rule;
    for (const auto &segment : front.segments)
    {
      if (nearest_on_segment(segment.a, segment.b, centre).distance(centre) > reach)
        continue;
      const int n = std::ceil(segment.a.distance(segment.b) / step);
      for (int i = 0; i < n; ++i)
        if (const Point<dim> point = segment.a + (i + 0.5) / n * (segment.b - segment.a);
            point.distance(centre) <= reach)
          rule.emplace_back(point, segment.a.distance(segment.b) / n);
    }
    return rule;
  }

  template <int dim>
  FrontFrame<dim> fit_frame(const Front<dim> &front, const typename Front<dim>::Segment &sample,
                            const double reach)
  {
    FrontFrame<dim> frame;
    frame.origin = sample.a;
    frame.axes[0] = sample.ahead;
    frame.axes[1] = front.plane.normal;
    if constexpr (dim == 3)
    {
      frame.axes[2] = cross_product_3d(frame.axes[0], frame.axes[1]);

      // Every circle and line is x1 = c0 + c1 x3 + c2 (x1^2 + x3^2), here in units of the reach.
      const auto rule = front_rule(front, sample.a, reach, reach / 40);
      Tensor<2, 3> gram(1e-12 * reach * unit_symmetric_tensor<3>());
      Tensor<1, 3> moments;
      for (const auto &[point, weight] : rule)
      {
        const Tensor<1, 3> x = frame.axes * (point - frame.origin) / reach;
        const Tensor<1, 3> terms({1, x[2], x[0] * x[0] + x[2] * x[2]});
        gram += weight * outer_product(terms, terms);
        moments += weight * x[0] * terms;
      }
      const Tensor<1, 3> c = invert(gram) * moments;
      const double length = std::sqrt(1 + c[1] * c[1]);
      frame.origin += reach * c[0] * frame.axes[0];
      frame.axes[0] = (frame.axes[0] - c[1] * frame.axes[2]) / length;
      frame.axes[2] = cross_product_3d(frame.axes[0], frame.axes[1]);
      frame.curvature = -2 * c[2] / (length * reach);
      for (const auto &[point, weight] : rule)
        frame.misfit += weight / gram[0][0] * std::norm(frame.locate(point).z);
      frame.misfit = std::sqrt(frame.misfit);
    }
    return frame;
  }

#define INSTANTIATE(dim)                                                                           \
  template struct FrontFrame<dim>;                                                                 \
  template std::vector<Front<dim>::Segment> sample_front(const Front<dim> &, double);              \
  template FrontFrame<dim> fit_frame(const Front<dim> &, const Front<dim>::Segment &, double);     \
  template std::vector<std::pair<Point<dim>, double>> front_rule(                                  \
      const Front<dim> &, const Point<dim> &, double, double);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
