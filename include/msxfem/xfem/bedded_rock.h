#pragma once

#include <msxfem/xfem/model.h>

namespace msxfem
{
  /// Transversely isotropic rock.
  struct BeddedRock
  {
    /// Within the bedding.
    double young_modulus = 0;
    double poisson_ratio = 0;

    double young_modulus_across = 0;

    /// The contraction across the bedding per extension along it, under a stress along it.
    double poisson_ratio_across = 0;

    /// Against sliding along the bedding.
    double shear_modulus_across = 0;
  };

  /// The elasticity tensor of rock whose bedding has a normal, of any length. In 2D the bedding
  /// contains z, and `plane` counts. Throws InputError if the moduli are not positive definite.
  template <int dim>
  dealii::SymmetricTensor<4, dim> bedded_stiffness(const BeddedRock &rock,
                                                   const dealii::Tensor<1, dim> &normal,
                                                   Plane plane = Plane::strain);

  /// Body::out_of_plane_ratio in plane strain.
  dealii::SymmetricTensor<2, 2> out_of_plane_ratio(const BeddedRock &rock,
                                                   const dealii::Tensor<1, 2> &normal);

  /// From the bedding's angle with the x axis, anticlockwise and in degrees.
  dealii::Tensor<1, 2> bedding_normal(double angle);

  /// From the angle below the horizontal, and its azimuth clockwise from north (y), in degrees.
  dealii::Tensor<1, 3> bedding_normal(double dip, double dip_direction);
} // namespace msxfem
