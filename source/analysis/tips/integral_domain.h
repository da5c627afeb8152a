#pragma once

#include "analysis/tips/front_frame.h"

namespace msxfem
{
  /// The weight q of a domain integral, at the nodes. It vanishes on the sides of the box.
  ///
  /// In 3D the integral gives a mean of the factors along the front. The weight changes sign so
  /// that this is their value at the frame's origin, even where a side cuts the domain off.
  template <int dim>
  class IntegralDomain
  {
  public:
    using Weights = std::array<double, (1 << dim)>;

    /// Over the nodes within `radius` cells. `points` are those of the front that count.
    IntegralDomain(const Grid<dim> &grid, const FrontFrame<dim> &frame, double radius,
                   const std::vector<FrontPoint<dim>> &points);

    Weights at(const Index<dim> &cell) const;

    /// The integral of q along the front, or its value at a tip.
    double extent = 0;

    /// How far along the front from the origin the mean is centred.
    double offset = 0;

  private:
    double bump(const Index<dim> &node) const;
    double along(const dealii::Point<dim> &point) const;

    Grid<dim> grid;
    FrontFrame<dim> frame;
    double radius;

    /// The bump is multiplied by this polynomial in along().
    dealii::Tensor<1, 3> polynomial{{1, 0, 0}};
  };
} // namespace msxfem
