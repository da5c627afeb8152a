#pragma once

#include <msxfem/io/case.h>

namespace msxfem
{
  template <int dim>
  class SpaceData;

  /// The entries of the fine matrix's Cholesky factor, if planes of nodes cut the grid in two again
  /// and again. Collective.
  template <int dim>
  double estimate_factor_entries(const Case<dim> &setup, const SpaceData<dim> &space);
} // namespace msxfem
