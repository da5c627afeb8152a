#pragma once

#include <msxfem/analysis/openings.h>

namespace msxfem
{
  /// One fracture as a whole. Means are by length or area, and slip is the length of its vector.
  /// Changes count from Displacement::origin(), or else from the in-situ state.
  template <int dim>
  struct FractureSummary
  {
    /// Its place in FractureNetwork::fractures(). In 3D, the first facet of a surface.
    int fracture = 0;

    /// The length or area of its faces. If it has none, all else is zero too.
    double size = 0;

    /// The shares of the size, by FracturePatch::state.
    double open_share = 0;
    double slip_share = 0;
    double stick_share = 0;

    double mean_slip = 0;
    double greatest_slip = 0;
    double mean_frictional_slip = 0;
    double greatest_frictional_slip = 0;

    /// The integral of the shear modulus times the frictional slip. In 2D it is per unit of
    /// thickness.
    double moment = 0;

    /// The fall of the shear traction along the frictional slip, weighted by that slip. Zero if
    /// there is none.
    double stress_drop = 0;

    /// The mean change of shear traction less friction coefficient times effective compression.
    /// Positive is towards failure.
    double coulomb_stress_change = 0;

    double mean_pressure = 0;
  };

  /// One for each fracture in the box, in their order, and in 3D one for each surface. The openings
  /// must be those of the displacement. Collective, and the same on all ranks.
  template <int dim>
  std::vector<FractureSummary<dim>> summarise_fractures(const Displacement<dim> &displacement,
                                                        const Openings<dim> &openings);

  template <int dim>
  double total_moment(const std::vector<FractureSummary<dim>> &fractures);

  /// Hanks and Kanamori's, of a moment in N m. NaN if the moment is zero.
  double moment_magnitude(double moment);
} // namespace msxfem
