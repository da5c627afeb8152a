#pragma once

#include "base/la/matrix.h"
#include "mesh/mesh_changes.h"

namespace msxfem
{
  /// How a space follows from that of an earlier network, on the same coarse cells and ranks.
  ///
  /// Outside the changed coarse cells, the cut cells, the enrichment, the scales and the matrix's
  /// rows are the same as before, on their boundaries too. Only the unknowns' numbers move.
  template <int dim>
  struct Succession
  {
    MeshChanges<dim> changes;

    /// For each earlier known unknown: its number now, or -1. Where a node's enrichment has
    /// changed, that is only a likely match.
    std::vector<int> unknowns = {};

    /// For each owned coarse cell and one more: the first of its earlier unknowns.
    std::vector<int> first_unknowns = {};

    /// Copies earlier values of the owned unknowns to those that match.
    void carry(const double *before, double *after) const
    {
      for (int i = 0; i < first_unknowns.back(); ++i)
        if (unknowns[i] >= 0)
          after[unknowns[i]] = before[i];
    }
  };
} // namespace msxfem
