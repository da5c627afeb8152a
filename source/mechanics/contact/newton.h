#pragma once

#include "mechanics/contact/collapse.h"

namespace msxfem
{
  template <int dim>
  struct NewtonResult
  {
    bool converged = false;
    double residual = 0;

    /// Of a failure, unless the iteration merely gave up.
    std::optional<Collapse<dim>> collapse = {};
  };

  /// Moves the equations from their last equilibrium to the one under f, or else leaves them there.
  /// Residuals are relative to `reference`. Collective.
  template <int dim>
  NewtonResult<dim> solve_by_newton(ContactEquations<dim> &equations, const la::Vector &f,
                                    double reference, unsigned int max_steps,
                                    const std::function<void(NewtonStep)> &monitor);
} // namespace msxfem
