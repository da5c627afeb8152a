#pragma once

#include "contact/newton.h"

namespace msxfem
{
  /// Takes Newton's method through a load step, in parts if need be.
  template <int dim>
  struct ContactSolver<dim>::Implementation
  {
    Implementation(LinearSystem<dim> &system, const SolverSettings &settings);

    ContactReport<dim> solve(const Loads<dim> &new_loads, const la::Vector &f,
                             const Monitor &monitor);

    const LinearSystem<dim> &system;
    Newton<dim> newton;

    /// Of the last equilibrium, or of the first step if there has been none.
    Loads<dim> loads;

  private:
    void set_loads(const Loads<dim> &new_loads);

    bool is_at_start = true;

    /// The largest load so far, since stress may stay when the loads are gone.
    double reference = 0;
  };
} // namespace msxfem
