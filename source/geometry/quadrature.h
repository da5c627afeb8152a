#pragma once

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
