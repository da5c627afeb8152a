#pragma once

#include "base/la/matrix.h"

#include <msxfem/solver/preconditioner.h>

namespace msxfem::black_box
{
  /// Where an unknown lies in the coarse grid.
  struct Place
  {
    CoarseGrid::Entity entity = {};

    /// In the cell that the entity belongs to, from 0 to 1.
    std::array<double, 3> fraction = {};
  };

  struct Placement
  {
    CoarseGrid grid;

    /// For each row of this rank.
    std::vector<Place> places;
  };

  /// Lays a coarse grid over the nodes, such that any two unknowns which the matrix couples share a
  /// coarse cell, and divides its cells among the ranks. Collective.
  ///
  /// Where the mesh does not follow a coarse line, the line is the layer of unknowns above it that
  /// couple to unknowns below it.
  Placement place_unknowns(const la::Matrix &matrix, const std::vector<UnknownLabel> &unknowns,
                           int dim, const std::array<unsigned int, 3> &coarsening_ratio);
} // namespace msxfem::black_box
