#include "analysis/tips/integral_domain.h"

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  IntegralDomain<dim>::IntegralDomain(const Grid<dim> &grid, const FrontFrame<dim> &frame,
                                      const double radius,
                                      const std::vector<FrontPoint<dim>> &points)
      : grid(grid), frame(frame), radius(radius)
  {
    // At each point: its place along the front, and the integral of the bump times each power.
    std::vector<std::pair<double, Tensor<1, 3>>> samples;
    Tensor<2, 3> moments;
    for (const FrontPoint<dim> &q : points)
    {
      const Index<dim> cell = grid.cell_at(q.point);
      auto &[s, values] = samples.emplace_back(along(q.point), Tensor<1, 3>());
      for (int v = 0; v < (1 << dim); ++v)
      {
        const Point<dim> node = grid.node(vertex_of(cell, v));
        double value = q.weight * bump(vertex_of(cell, v));
        for (int axis = 0; axis < dim; ++axis)
          value *= 1 - std::abs(q.point[axis] - node[axis]) / grid.spacing(axis);
        values += value * Tensor<1, 3>({1, along(node), along(node) * along(node)});
      }
      moments += outer_product(Tensor<1, 3>({1, s, s * s}), values);
    }
    extent = moments[0][0];
    if (dim == 2 || !(extent > 0))
      return;

    // Cancel two moments, or else one, unless that would magnify the errors.
    offset = moments[1][0] / extent * std::pow(grid.cell_volume(), 1. / dim);
    moments /= extent;
    for (int order = 2; order > 0; --order)
    {
      if (order == 1)
        for (int k = 0; k < 3; ++k)
          moments[2][k] = moments[k][2] = k == 2 ? 1 : 0;
      if (std::abs(determinant(moments)) < 1e-3)
        continue;
      const Tensor<1, 3> candidate = transpose(invert(moments))[0];
      double gain = 0;
      for (const auto &[s, values] : samples)
        gain += std::abs(candidate * values) / extent;
      if (gain < (order == 2 ? 1.3 : 3))
      {
        polynomial = candidate;
        offset = 0;
        return;
      }
    }
  }

  template <int dim>
  double IntegralDomain<dim>::along(const Point<dim> &point) const
  {
    return dim == 2 ? 0
                    : frame.axes[dim - 1] * (point - frame.origin) / std::cbrt(grid.cell_volume());
  }

  template <int dim>
  double IntegralDomain<dim>::bump(const Index<dim> &node) const
  {
    if (!grid.nodes().grown(-1, -1).contains(node))
      return 0;
    Tensor<1, dim> cells;
    for (int axis = 0; axis < dim; ++axis)
      cells[axis] = node[axis] - frame.origin[axis] / grid.spacing(axis);

    // Flat round the tip, where the solution is least accurate.
    const double plateau = std::min(std::max(radius / 2, 1.5), 0.9 * radius);
    return std::clamp((radius - cells.norm()) / (radius - plateau), 0., 1.);
  }

  template <int dim>
  typename IntegralDomain<dim>::Weights IntegralDomain<dim>::at(const Index<dim> &cell) const
  {
    Weights weights;
    for (int v = 0; v < (1 << dim); ++v)
      if ((weights[v] = bump(vertex_of(cell, v))) > 0 && dim == 3)
      {
        const double s = along(grid.node(vertex_of(cell, v)));
        weights[v] *= polynomial[0] + s * (polynomial[1] + s * polynomial[2]);
      }
    return weights;
  }

  template class IntegralDomain<2>;
  template class IntegralDomain<3>;
} // namespace msxfem
