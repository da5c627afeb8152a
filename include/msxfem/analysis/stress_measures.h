#pragma once

#include <msxfem/analysis/displacement.h>

namespace msxfem
{
  /// What follows from the total stress at a point. Tension is positive.
  template <int dim>
  struct StressMeasures
  {
    /// The greatest first, and in 2D those in the plane. A direction is a unit vector whose largest
    /// component is positive.
    std::array<double, dim> principal = {};
    std::array<dealii::Tensor<1, dim>, dim> directions = {};

    /// The total stress along z, and the von Mises stress, which includes it. In 2D both are NaN
    /// without Body::out_of_plane_ratio.
    double out_of_plane = 0;
    double von_mises = 0;

    /// The total stress plus Loads::pore_stress, and less Loads::in_situ_stress.
    dealii::SymmetricTensor<2, dim> effective;
    dealii::SymmetricTensor<2, dim> change;
  };

  /// From the stress that Displacement::at() gives at a point in the user's coordinates.
  template <int dim>
  StressMeasures<dim> stress_measures(const Displacement<dim> &displacement,
                                      const dealii::Point<dim> &point,
                                      const dealii::SymmetricTensor<2, dim> &stress);

  /// The same for the samples at several points, but with the change since Displacement::origin(),
  /// if there is one. A point without rock gets zeros. Collective.
  template <int dim>
  std::vector<StressMeasures<dim>> stress_measures_at(const Displacement<dim> &displacement,
                                                      const std::vector<dealii::Point<dim>> &points,
                                                      const std::vector<Sample<dim>> &samples);
} // namespace msxfem
