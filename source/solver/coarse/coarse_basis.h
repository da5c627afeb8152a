#pragma once

#include "solver/coarse/coarse_unknowns.h"
#include "solver/coarse/extension.h"
#include "solver/skeleton/schur_complement.h"

#include <msxfem/solver/settings.h>

namespace msxfem
{
  /// The basis functions' values on the skeleton. Each function starts on one entity, is one
  /// coarse unknown, and is extended to the edges and then the faces that the entity bounds.
  ///
  /// A vertex has a function for each component, whose coarse unknown is the displacement there.
  /// In the adaptive spaces it has one for each of its CoarseUnknowns, and edges
  /// and faces have their modes. The function of a constrained vertex is that unknown alone.
  class CoarseBasis
  {
  public:
    /// Takes the extensions that no new cell is beside away from `earlier`. Collective.
    CoarseBasis(const Skeleton &skeleton, const SchurComplement &schur,
                const Wirebasket &wirebasket, const SolverSettings &settings,
                CoarseBasis *earlier = nullptr);

    /// Finds the extensions again beside the cells that are new. Collective.
    void update(const SchurComplement &schur);

    /// Whether the latest update changed an extension on a cell's boundary.
    bool is_new_round(const Entity &cell) const;

    /// The global numbers of the functions that are not zero on an entity or cell.
    std::vector<int> functions_on(const Entity &entity) const;

    /// The global numbers of the functions that start on an entity.
    Skeleton::Run functions_of(const Entity &entity) const
    {
      return {block(entity).first, block(entity).n_own};
    }

    /// The values of functions_on() on an entity.
    const Dense &values(const Entity &entity) const { return block(entity).values; }

    /// Their values on its boundary, entity by entity.
    Dense boundary_values(const Entity &entity) const;

    /// Takes the displacements of constrained vertices, as coarse unknowns, to the unknowns round
    /// them. It gives prescribed displacements their way into a single solve.
    la::Matrix lifting;

    la::Map map;

  private:
    struct Block
    {
      int n_own = 0;
      int first = 0;
      Dense values;
      bool is_new = true;
    };

    const Block &block(const Entity &entity) const
    {
      return blocks[skeleton.region.position(entity)];
    }

    Block &block(const Entity &entity) { return blocks[skeleton.region.position(entity)]; }

    /// Makes the functions from the extensions, which it empties unless they are to be kept.
    void build(bool keeps_extensions);

    /// Whether its values are those of the last build. Constraints overwrite some of what the next
    /// one starts from.
    bool is_up_to_date(const Entity &entity) const;

    void start_vertex(const Entity &vertex);
    void extend(const Entity &entity, const Extension &extension);
    void share(const std::vector<Entity> &entities);
    void number_functions();
    void separate_constraints();

    /// The vertex unknown that each of functions_on() stands for, or -1 for a mode.
    std::vector<int> origins(const Entity &entity) const;

    const Skeleton &skeleton;
    SolverSettings settings;
    bool is_vertex_space;

    /// Whether the extensions come from the Schur complements.
    bool has_modes;
    CoarseUnknowns movable;
    std::vector<Block> blocks;

    /// For each owned entity.
    std::vector<Extension> extensions;
  };
} // namespace msxfem
