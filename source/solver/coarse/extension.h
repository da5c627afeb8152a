#pragma once

#include "base/dense.h"
#include "solver/skeleton/skeleton.h"

namespace msxfem
{
  /// How basis functions cross one coarse edge or face, and which start on it.
  struct Extension
  {
    /// From the unknowns on its boundary, entity by entity, to its own.
    Dense interpolant;

    /// A column for each function that is zero on its boundary.
    Dense modes;
  };

  /// Takes the standard unknowns of `entities` from those of `target`'s vertices, linearly along
  /// each axis. Columns are the unknowns on `target`'s boundary.
  Dense multilinear(const Skeleton &skeleton, const Entity &target,
                    const std::vector<Entity> &entities);

  /// The published extension: the solution of the rod or membrane problem.
  Extension reduced_extension(const Skeleton &skeleton, const Entity &entity,
                              const std::vector<Wirebasket::Entry> &reduced_matrix);

  /// For a matrix that comes with no local energies: linear interpolation, and if `with_modes` is
  /// set, every unknown of an edge or face that a fracture enriches.
  Extension algebraic_extension(const Skeleton &skeleton, const Entity &entity, bool with_modes);

  /// Whether an entity or its boundary has an enriched unknown.
  bool is_enriched(const Skeleton &skeleton, const Entity &entity);
} // namespace msxfem
