#pragma once

#include <msxfem/upscaling/effective_stiffness.h>

namespace msxfem
{
  /// The body and the load cases of an effective stiffness, and what their solutions give.
  template <int dim>
  class LoadCases
  {
  public:
    static constexpr int size = EffectiveStiffness<dim>::n_cases;

    /// Throws InputError if the window is empty or leaves the box.
    LoadCases(const Grid<dim> &grid, const UpscalingSettings<dim> &settings);

    /// With the supports of the cases, and any seal round the window.
    Body<dim> prepare(Body<dim> body) const;

    Loads<dim> loads(int k) const;

    /// Throws InputError if a case would move a block off. Collective.
    void check_balance(const LinearSystem<dim> &system) const;

    /// Throws InputError if the load does not reach the window. Collective.
    void add(int k, const Displacement<dim> &solution, const SolverReport &report);

    /// Of all cases. Throws InputError if their means give no stiffness.
    EffectiveStiffness<dim> result() const;

  private:
    /// The strain or stress that the sides prescribe.
    dealii::SymmetricTensor<2, dim> prescribed(int k) const;
    void seal_rim(Body<dim> &body) const;
    bool has_window() const { return window.size() < grid.cells().size(); }

    Grid<dim> grid;
    bool has_tractions;
    IndexBox<dim> window;
    EffectiveStiffness<dim> found;
  };
} // namespace msxfem
