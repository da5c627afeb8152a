#include "analysis/tips/front_frame.h"

#include <deal.II/base/symmetric_tensor.h>

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  template <typename Number>
  typename FrontFrame<dim>::template Position<Number>
  FrontFrame<dim>::locate(const Tensor<1, dim, Number> &point) const
  {
    const Tensor<1, dim, Number> x = axes * (point - origin);
    if constexpr (dim == 2)
      return {{x[0], x[1]}, axes, {}};
    else
    {
      // Away from the centre, and along the circle's axis.
      const std::complex<Number> turn(outward.real(), outward.imag());
      const std::complex<Number> y = std::complex<Number>(x[0], x[1]) * std::conj(turn);
      const Number out = 1 + curvature * y.real();
      const Number along = curvature * x[2];
      const Number radius = lanes::max<Number>(lanes::sqrt(out * out + along * along), 1e-6);
      const Number per_radius = 1 / radius;
      const Tensor<1, 3> radial = outward.real() * axes[0] + outward.imag() * axes[1];
      const Tensor<1, 3, Number> change = per_radius * (out * radial + along * axes[2]) - radial;
      Tensor<2, 3, Number> turned = axes;
      turned[0] += outward.real() * change;
      turned[1] += outward.imag() * change;
      turned[2] = per_radius * (out * axes[2] - along * radial);
      const Number beyond =
          (2 * y.real() + curvature * (y.real() * y.real() + x[2] * x[2])) / (radius + 1);
      return {std::complex<Number>(beyond, y.imag()) * turn, turned,
              curvature * per_radius * Tensor<1, 3>({outward.real(), outward.imag(), 0})};
    }
  }

  template <int dim>
  std::vector<typename Front<dim>::Segment> sample_front(const Front<dim> &front,
                                                         const double spacing)
  {
    if (!front.has_free_end())
      return {};
    if (dim == 2)
      return front.segments;
    double length = 0;
    for (const auto &segment : front.segments)
      length += segment.is_notch ? 0 : segment.a.distance(segment.b);
    const double step = length / std::max(4., std::ceil(length / spacing));
    std::vector<typename Front<dim>::Segment> samples;
    double next = step / 2;
    for (const auto &segment : front.segments)
    {
      const double own = segment.is_notch ? 0 : segment.a.distance(segment.b);
      while (next < own)
      {
        const Point<dim> point = segment.b + next / own * (segment.a - segment.b);
        samples.push_back({point, point, segment.ahead, segment.normal, segment.fracture});
        next += step;
      }
      next -= own;
    }
    return samples;
  }

  template <int dim>
  std::vector<FrontPoint<dim>> front_rule(const Front<dim> &front, const Point<dim> &centre,
                                          const double reach, const double step)
  {
    if (dim == 2)
      return {{front.segments[0].a, 1, front.segments[0].normal}};
    std::vector<FrontPoint<dim>> rule;
    for (const auto &segment : front.segments)
    {
      if (nearest_on_segment(segment.a, segment.b, centre).distance(centre) > reach)
        continue;
      const int n = std::ceil(segment.a.distance(segment.b) / step);
      for (int i = 0; i < n; ++i)
        if (const Point<dim> point = segment.a + (i + 0.5) / n * (segment.b - segment.a);
            point.distance(centre) <= reach)
          rule.push_back({point, segment.a.distance(segment.b) / n, segment.normal});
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
    frame.axes[1] = sample.normal;
    if constexpr (dim == 3)
    {
      frame.axes[2] = cross_product_3d(frame.axes[0], frame.axes[1]);

      // On every circle and line, x1 and x2 are c0 + c1 x3 + c2 |x|^2, here in units of the reach.
      const std::vector<FrontPoint<3>> rule = front_rule(front, sample.a, reach, reach / 40);
      Tensor<2, 3> gram(1e-12 * reach * unit_symmetric_tensor<3>());
      Tensor<2, 3> moments;
      for (const FrontPoint<3> &q : rule)
      {
        const Tensor<1, 3> x = frame.axes * (q.point - frame.origin) / reach;
        const Tensor<1, 3> terms({1, x[2], x.norm_square()});
        gram += q.weight * outer_product(terms, terms);
        moments += q.weight * outer_product(terms, x[0] * frame.axes[0] +
                                                       (front.plane ? 0 : x[1]) * frame.axes[1]);
      }
      const Tensor<2, 3> c = invert(gram) * moments;
      const Tensor<1, 3> tangent = frame.axes[2] + c[1];
      const Tensor<1, 3> bend = -2 / reach * c[2];
      const auto set_axes = [&](const Tensor<1, 3> &normal)
      {
        frame.axes[2] = tangent / tangent.norm();
        frame.axes[0] = cross_product_3d(normal, tangent);
        frame.axes[0] /= frame.axes[0].norm();
        frame.axes[1] = cross_product_3d(frame.axes[2], frame.axes[0]);
        const std::complex<double> curvature(bend * frame.axes[0], bend * frame.axes[1]);
        frame.curvature = std::abs(curvature);
        frame.outward = frame.curvature > 0 ? curvature / frame.curvature : 1;
      };
      frame.origin += reach * c[0];
      set_axes(sample.normal);

      // The facets of a curved surface scatter round their mean direction.
      double tilt = 0;
      for (const FrontPoint<3> &q : rule)
        tilt += q.weight / gram[0][0] * (frame.locate(q.point).axes[0] * q.normal);
      if (!front.plane)
        set_axes(frame.axes[1] + tilt * frame.axes[0]);
      for (const FrontPoint<3> &q : rule)
      {
        const auto position = frame.locate(q.point);
        frame.misfit += q.weight / gram[0][0] * std::norm(position.z);
        frame.twist += q.weight / gram[0][0] * std::pow(position.axes[0] * q.normal, 2);
      }
      frame.misfit = std::sqrt(frame.misfit);
      frame.twist = std::sqrt(frame.twist);
    }
    return frame;
  }

#define INSTANTIATE(dim)                                                                           \
  template FrontFrame<dim>::Position<double> FrontFrame<dim>::locate(const Tensor<1, dim> &)       \
      const;                                                                                       \
  template FrontFrame<dim>::Position<Lanes> FrontFrame<dim>::locate(const LaneTensor<1, dim> &)    \
      const;                                                                                       \
  template std::vector<Front<dim>::Segment> sample_front(const Front<dim> &, double);              \
  template FrontFrame<dim> fit_frame(const Front<dim> &, const Front<dim>::Segment &, double);     \
  template std::vector<FrontPoint<dim>> front_rule(const Front<dim> &, const Point<dim> &, double, \
                                                   double);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
