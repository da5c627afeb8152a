#pragma once

#include "geometry/polytope.h"

#include <functional>

namespace msxfem
{
  /// A plane across an axis, through a place where a function jumps or turns sharply in the convex
  /// hull of the corners. Samples from the middle to each corner find any layer that is thicker
  /// than an eighth of the hull.
  template <int dim>
  std::optional<Hyperplane<dim>>
  sampled_seam(const std::function<double(const dealii::Point<dim> &)> &function,
               const std::vector<dealii::Point<dim>> &corners);
} // namespace msxfem
