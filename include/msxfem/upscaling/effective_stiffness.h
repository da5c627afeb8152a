#pragma once

#include <msxfem/analysis/displacement.h>
#include <msxfem/solver/solver.h>
#include <msxfem/upscaling/settings.h>

namespace msxfem
{
  template <int dim>
  struct EffectiveStiffness
  {
    static constexpr int n_cases = dim * (dim + 1) / 2;

    /// In the order xx, yy, xy, or xx, yy, zz, xy, yz, xz, and with engineering shear.
    using Voigt = std::array<std::array<double, n_cases>, n_cases>;

    using Visitor = std::function<void(int load_case, const Displacement<dim> &solution)>;

    /// The symmetric part of the map from mean strain to mean stress.
    dealii::SymmetricTensor<4, dim> tensor;

    /// The norm of the other part over that of this one. Without a window it is the solver's error.
    double asymmetry = 0;

    /// The corners of the part that was averaged.
    std::array<dealii::Point<dim>, 2> window;

    /// Of each load case.
    std::array<dealii::SymmetricTensor<2, dim>, n_cases> mean_strains;
    std::array<dealii::SymmetricTensor<2, dim>, n_cases> mean_stresses;

    /// Whether all converged, the sum of their iterations, and the largest residual.
    SolverReport report;

    Voigt stiffness() const;
    Voigt compliance() const;

    /// Under a stress along that direction alone. In plane strain it is that of the plane, which
    /// for isotropic rock is E / (1 - nu^2).
    double young_modulus(const dealii::Tensor<1, dim> &direction) const;
  };

  /// Solves all load cases with one set-up. The body's supports are replaced. `visit` sees the
  /// solution of each case. Cavities are empty, whatever their pressure. Throws InputError for a
  /// body with contact, a fracture with its own pressure, and a block that the tractions would move
  /// off. Collective.
  template <int dim>
  EffectiveStiffness<dim>
  effective_stiffness(const EnrichedSpace<dim> &space, const Body<dim> &body,
                      const UpscalingSettings<dim> &settings, const SolverSettings &solver = {},
                      const typename EffectiveStiffness<dim>::Visitor &visit = {});
} // namespace msxfem
