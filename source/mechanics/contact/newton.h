#pragma once

#include "mechanics/contact/collapse.h"

#include <set>

namespace msxfem
{
  template <int dim>
  struct NewtonResult
  {
    bool converged = false;
    double residual = 0;

    /// Of a failure, unless the iteration merely gave up.
    std::optional<Collapse<dim>> collapse = {};

    /// The fractures that ran away, or began to.
    std::set<int> runaways = {};
  };

  /// Moves the equations from their last equilibrium to the one under f, or else leaves them there.
  /// Residuals are relative to `reference`. Unless it `may_jump`, it fails as soon as a fracture
  /// runs away. Collective.
  template <int dim>
  NewtonResult<dim> solve_by_newton(ContactEquations<dim> &equations, const la::Vector &f,
                                    double reference, unsigned int max_steps, bool may_jump,
                                    const std::function<void(NewtonStep)> &monitor);
} // namespace msxfem
