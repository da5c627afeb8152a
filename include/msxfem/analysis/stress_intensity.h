#pragma once

#include <msxfem/analysis/displacement.h>

namespace msxfem
{
  /// The stress intensity factors at a tip, or at a point of a front, in the right-handed frame
  /// with x1 ahead of it and x2 along `normal`.
  template <int dim>
  struct StressIntensity
  {
    /// Its place in FractureNetwork::fractures().
    int fracture = 0;

    /// In the user's coordinates.
    dealii::Point<dim> point;
    dealii::Tensor<1, dim> ahead;
    dealii::Tensor<1, dim> normal;

    /// K_I, K_II and, in 3D, K_III. On an interface their phase is that at the fracture's length.
    std::array<double, dim> factors = {};

    /// False where the mesh is too coarse to tell, a front has a corner, or anisotropic rock is
    /// in 3D or on an interface. The factors are then an estimate.
    bool is_reliable = false;

    /// G: the energy that an advance straight ahead would release, per unit of new area.
    double energy_release_rate = 0;
  };

  /// By the interaction integral: at every free tip, or about every third cell along each front.
  /// All ranks get all of them. Collective.
  template <int dim>
  std::vector<StressIntensity<dim>> compute_stress_intensity(const Displacement<dim> &displacement);
} // namespace msxfem
