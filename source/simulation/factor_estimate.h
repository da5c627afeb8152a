#pragma once

namespace msxfem
{
  template <int dim>
  class SpaceData;

  /// The entries of the fine matrix's Cholesky factor, if planes of nodes cut the grid in two again
  /// and again. Each jump function counts as `jump_weight` functions. Collective.
  template <int dim>
  double estimate_factor_entries(const SpaceData<dim> &space, double jump_weight);
} // namespace msxfem
