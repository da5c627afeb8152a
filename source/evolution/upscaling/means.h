#pragma once

#include <msxfem/analysis/displacement.h>

/// Means over a range of cells, in which fractures and voids count with their share of the volume.
/// Both are collective.
namespace msxfem
{
  /// From the displacement of the range's sides, so it includes the jumps and the walls within.
  /// Throws InputError if the sides are not all rock.
  template <int dim>
  dealii::SymmetricTensor<2, dim> mean_strain_in(const Displacement<dim> &displacement,
                                                 const IndexBox<dim> &range);

  /// Without an initial stress.
  template <int dim>
  dealii::SymmetricTensor<2, dim> mean_stress_in(const Displacement<dim> &displacement,
                                                 const IndexBox<dim> &range);
} // namespace msxfem
