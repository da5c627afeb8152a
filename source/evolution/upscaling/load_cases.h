#pragma once

#include <msxfem/contact/balance_report.h>
#include <msxfem/upscaling/effective_stiffness.h>

namespace msxfem
{
  template <int dim>
  class Model;

  /// The body and the load cases of an effective stiffness, and what their solutions give.
  template <int dim>
  class LoadCases
  {
  public:
    static constexpr int size = EffectiveStiffness<dim>::n_cases;

    /// What one case gave.
    struct Means
    {
      dealii::SymmetricTensor<2, dim> strain;
      dealii::SymmetricTensor<2, dim> stress;
      SolverReport report;
    };

    /// Throws InputError if the window is empty or leaves the box.
    LoadCases(const Grid<dim> &grid, const UpscalingSettings<dim> &settings);

    /// With the supports of the cases, and any seal round the window.
    Body<dim> prepare(Body<dim> body) const;

    Loads<dim> loads(int k) const;

    /// Throws InputError if the case would move a block off, or its load does not reach the window.
    /// A solve that did not converge counts with its last iteration. Collective.
    Means measure(int k, const BalanceReport<dim> &balance, Model<dim> &model) const;

    /// Of all cases. Throws InputError if their means give no stiffness.
    EffectiveStiffness<dim> result(const std::vector<Means> &means) const;

  private:
    /// The strain or stress that the sides prescribe.
    dealii::SymmetricTensor<2, dim> prescribed(int k) const;
    void seal_rim(Body<dim> &body) const;
    bool has_window() const { return window.size() < grid.cells().size(); }

    Grid<dim> grid;
    bool has_tractions;
    IndexBox<dim> window;
  };
} // namespace msxfem
