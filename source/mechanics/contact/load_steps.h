#pragma once

#include "mechanics/contact/newton.h"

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

    void keep_part_of_step();

    Displacement<dim> displacement() const;

    const LinearSystem<dim> &system;
    ContactEquations<dim> equations;

    /// Of the last equilibrium, or of the first step if there has been none.
    Loads<dim> loads;

    bool is_at_start = true;

    /// The largest load so far, since stress may stay when the loads are gone.
    double reference = 0;

  private:
    /// An equilibrium.
    struct State
    {
      la::Vector d;
      std::vector<typename ContactPoint<dim>::Memory> memories;
      std::vector<typename ContactPoint<dim>::Held> held;
      double stress;
      Loads<dim> loads;
      bool is_at_start;
    };

    /// The loads along a step.
    struct Path;

    State state() const;
    void restore(const State &state);
    void set_loads(const Loads<dim> &new_loads);

    /// The furthest share of the step, up to `limit`, for which the statics show no collapse.
    /// `collapse` may get a block that leaves sooner.
    double share_that_stands(const Path &path, double done, double limit, Collapse<dim> &collapse);

    /// What the last solve reached, if it failed.
    std::optional<State> part_of_step;
  };
} // namespace msxfem
