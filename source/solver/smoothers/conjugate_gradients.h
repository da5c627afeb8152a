#pragma once

#include "base/sparse.h"

#include <Epetra_Vector.h>

#include <cmath>

namespace msxfem
{
  /// Improves x, whose residual is r, until `proceed(|r|)` says no or the method breaks down.
  /// deal.II's SolverCG does not take Epetra vectors or an initial residual.
  template <typename Multiply, typename Precondition, typename Proceed>
  void conjugate_gradients(const Multiply &multiply, const Precondition &precondition,
                           Epetra_Vector &r, Epetra_Vector &x, const Proceed &proceed)
  {
    Epetra_Vector z(r.Map());
    Epetra_Vector direction(r.Map());
    double previous = 0;
    do
    {
      precondition(r, z);
      const double product = dot(r, z);
      direction.Update(1., z, previous == 0 ? 0 : product / previous);
      previous = product;
      multiply(direction, z);
      const double length = product / dot(direction, z);
      if (!std::isfinite(length))
        return;
      x.Update(length, direction, 1.);
      r.Update(-length, z, 1.);
    } while (proceed(norm(r)));
  }
} // namespace msxfem
