#pragma once

#include "base/lanes.h"
#include "geometry/network_geometry.h"

namespace msxfem
{
  template <int dim>
  struct WeightedPoint
  {
    dealii::Point<dim> point;
    double weight;
  };

  template <int dim>
  using Rule = std::vector<WeightedPoint<dim>>;

  /// Consecutive points of a rule. Beyond its end, the last one stands again with no weight.
  template <int dim>
  struct PointBatch
  {
    PointBatch() = default;
    PointBatch(const Rule<dim> &rule, const std::size_t first)
    {
      const auto at = [&](const int lane) -> const WeightedPoint<dim> &
      { return rule[std::min(first + lane, rule.size() - 1)]; };
      for (int axis = 0; axis < dim; ++axis)
        points[axis] = lanes::each([&](const int lane) { return at(lane).point[axis]; });
      weights = lanes::each([&](const int lane)
                            { return first + lane < rule.size() ? at(lane).weight : 0.; });
    }

    dealii::Point<dim> point(const int lane) const
    {
      return dealii::Point<dim>(lanes::at(points, lane));
    }

    LaneTensor<1, dim> points;
    Lanes weights = 0;
  };

  template <int dim, typename Visitor>
  void for_each_batch(const Rule<dim> &rule, const Visitor &visit)
  {
    for (std::size_t first = 0; first < rule.size(); first += Lanes::width)
      visit(PointBatch<dim>(rule, first));
  }

  /// The tips, or stretches of front, at which an integrand may grow like 1/r. Without any, the
  /// rules below are exact for products of two bilinear or trilinear functions' gradients in a
  /// piece, and of their values on a facet.
  template <int dim>
  using Singularities = std::vector<typename Front<dim>::Segment>;

  /// The segments of a front that come nearest to a cell.
  template <int dim>
  Singularities<dim> segments_near(const Front<dim> &front, const Grid<dim> &grid,
                                   const Index<dim> &cell);

  enum class Accuracy
  {
    full,    ///< for the stiffness matrix and the loads
    reduced, ///< a third of the points, for quantities that need three digits
    rough    ///< in 3D, a tenth of those, away from where a quantity is decided
  };

  /// Each of these replaces `rule`.
  template <int dim>
  void box_rule(const dealii::Point<dim> &lower, const dealii::Point<dim> &upper, int n_points_1d,
                Rule<dim> &rule);

  template <int dim>
  void piece_rule(const Piece<dim> &piece, const Singularities<dim> &singularities,
                  Accuracy accuracy, Rule<dim> &rule);

  /// For a segment or a polygon, in either dimension.
  template <int dim>
  void facet_rule(const Facet<dim> &facet, const Singularities<dim> &singularities, Rule<dim> &rule,
                  Accuracy accuracy = Accuracy::full);

  template <int dim>
  double distance(const dealii::Point<dim> &point, const Singularities<dim> &singularities);
} // namespace msxfem
