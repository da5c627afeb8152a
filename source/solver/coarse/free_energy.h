#pragma once

#include "solver/coarse/coarse_unknowns.h"
#include "solver/skeleton/schur_complement.h"

namespace msxfem
{
  /// The least energy that the coarse cells round an edge or face can have, with their other sides
  /// free, when they show given values on it and its boundary.
  class FreeEnergy
  {
  public:
    /// Unknowns that are not movable stay zero.
    FreeEnergy(const Skeleton &skeleton, const SchurComplement &schur,
               const CoarseUnknowns &movable);

    /// As a matrix over `closure`, which lists the unknowns of the entity and its boundary in any
    /// order. Each cell relaxes alone. Entities should come in the grid's order, since cells share
    /// their work between them.
    Dense of_adjacent_cells(const Entity &entity, const std::vector<int> &closure);

    /// The same for all cells that touch the entity's boundary, relaxing together. That sees past
    /// its ends, at many times the cost.
    Dense of_surrounding_cells(const Entity &entity, const std::vector<int> &closure);

  private:
    /// A cell's energy as a function of some of its unknowns.
    struct Part
    {
      std::vector<int> unknowns;
      PanelMatrix<double> matrix;
    };

    using Source = std::pair<const std::vector<int> *, const PanelMatrix<double> *>;

    /// Sums the sources, and eliminates the unknowns that are not kept.
    PanelMatrix<double> relax(const std::vector<Source> &sources, const std::vector<int> &kept);

    /// On the closure of an entity of the cell; or, for one of its lowest or highest vertex, on
    /// all sides that meet there.
    const Part &part(const Entity &cell, const Entity &entity);

    const Skeleton &skeleton;
    const SchurComplement &schur;
    const CoarseUnknowns &movable;
    PanelMatrix<double> work;

    /// By the cell's position in the grid's order.
    std::map<std::size_t, std::map<Entity, Part>> parts;
  };
} // namespace msxfem
