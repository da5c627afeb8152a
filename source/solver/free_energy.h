#pragma once

#include "solver/schur_complement.h"

namespace msxfem
{
  /// The least energy that the coarse cells round an edge or face can have, with their other sides
  /// free, when they show given values on it and its boundary.
  class FreeEnergy
  {
  public:
    /// With `holds_tips`, tip unknowns away from the entity stay zero. Rigid motions of blocks do
    /// not need them, and along fronts they would be most of the work.
    FreeEnergy(const Skeleton &skeleton, const SchurComplement &schur, bool holds_tips);

    /// As a matrix over `closure`, which lists the entity and its boundary in any order. Each cell
    /// relaxes alone. Entities should come in the grid's order, since cells share their work
    /// between them.
    Dense of_adjacent_cells(const Entity &entity, const std::vector<Entity> &closure);

    /// The same for all cells that touch the entity's boundary, relaxing together. That sees past
    /// its ends, at many times the cost.
    Dense of_surrounding_cells(const Entity &entity, const std::vector<Entity> &closure);

  private:
    /// A cell's energy as a function of the values on some of its entities.
    struct Part
    {
      std::vector<Entity> entities;
      PanelMatrix<double> matrix;
    };

    using Source = std::pair<const std::vector<Entity> *, const PanelMatrix<double> *>;

    /// Sums the sources, and eliminates the entities that are not kept.
    PanelMatrix<double> relax(const std::vector<Source> &sources, const std::vector<Entity> &kept);

    /// On the closure of an entity of the cell; or, for one of its lowest or highest vertex, on
    /// all sides that meet there.
    const Part &part(const Entity &cell, const Entity &entity);

    const Skeleton &skeleton;
    const SchurComplement &schur;
    bool holds_tips;
    PanelMatrix<double> work;

    /// By the cell's position in the grid's order.
    std::map<std::size_t, std::map<Entity, Part>> parts;
  };
} // namespace msxfem
