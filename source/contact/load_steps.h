#pragma once

#include "contact/newton.h"

namespace msxfem
{
  /// Takes Newton's method through a load step, in parts if need be.
  template <int dim>
  struct ContactSolver<dim>::Implementation
  {
    /// With `earlier`, it takes that one's set-up away outside the changes, and starts from its
    /// displacement. The points' memory is the caller's to restore.
    Implementation(LinearSystem<dim> &system, const SolverSettings &settings,
                   Implementation *earlier = nullptr, const Succession<dim> *succession = nullptr);

    ContactReport<dim> solve(const Loads<dim> &new_loads, const la::Vector &f,
                             const Monitor &monitor);

    Displacement<dim> displacement() const;

    const LinearSystem<dim> &system;
    Newton<dim> newton;

    /// Of the last equilibrium, or of the first step if there has been none.
    Loads<dim> loads;

    bool is_at_start = true;

  private:
    void set_loads(const Loads<dim> &new_loads);

    /// The largest load so far, since stress may stay when the loads are gone.
    double reference = 0;
  };
} // namespace msxfem
