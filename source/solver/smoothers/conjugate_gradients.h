#pragma once

#include "base/la/matrix.h"

#include <cmath>

namespace msxfem
{
  /// Improves x, whose residual is r, until `proceed(|r|)` says no or the method breaks down.
  /// deal.II's SolverCG does not take these vectors or an initial residual.
  template <typename Multiply, typename Precondition, typename Proceed>
  void conjugate_gradients(const Multiply &multiply, const Precondition &precondition,
                           la::Vector &r, la::Vector &x, const Proceed &proceed)
  {
    la::Vector z(r.map());
    la::Vector direction(r.map());
    double previous = 0;
    do
    {
      precondition(r, z);
      const double product = dot(r, z);
      direction.sadd(previous == 0 ? 0 : product / previous, 1, z);
      previous = product;
      multiply(direction, z);
      const double length = product / dot(direction, z);
      if (!std::isfinite(length))
        return;
      x.add(length, direction);
      r.add(-length, z);
    } while (proceed(norm(r)));
  }
} // namespace msxfem
