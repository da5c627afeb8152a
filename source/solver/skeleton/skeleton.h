#pragma once

#include "base/la/matrix.h"
#include "base/mpi.h"

#include <msxfem/mesh/wirebasket.h>

#include <memory>

namespace msxfem
{
  using Entity = CoarseGrid::Entity;

  /// The unknowns on coarse vertices, edges and faces, numbered entity by entity.
  ///
  /// A rank holds its own entities, then the *ghosts* whose values it exchanges, then the rest of
  /// those on the coarse cells next to its own.
  class Skeleton
  {
  public:
    struct Unknown : Wirebasket::Label
    {
      /// Its global number in the matrix.
      int row;

      /// Whether it is coupled to nothing, as a constrained unknown is.
      bool is_fixed;

      /// Whether it is the standard unknown that stands for its component at a coarse vertex.
      bool is_carrier;
    };

    /// Consecutive local numbers.
    struct Run
    {
      int first = 0;
      int size = 0;
    };

    /// Collective.
    Skeleton(const la::Matrix &matrix, const Wirebasket &wirebasket);

    Run run(const Entity &entity) const { return runs[region.position(entity)]; }

    /// The place of a coarse cell among those in the region.
    std::size_t cell_number(const Entity &cell) const
    {
      return region_cells.position({cell[0] / 2, cell[1] / 2, cell[2] / 2});
    }

    /// The entities of a closure or star, but for the cells and `except`.
    std::vector<Entity> entities_in(const IndexBox<3> &box, const Entity &except = {-1}) const;

    /// The local numbers of these entities' unknowns.
    std::vector<int> unknowns_of(const std::vector<Entity> &entities) const;
    int n_unknowns_of(const std::vector<Entity> &entities) const;

    std::vector<int> unknowns_in(const IndexBox<3> &box, const Entity &except = {-1}) const
    {
      return unknowns_of(entities_in(box, except));
    }

    /// For each unknown of `from`, its place in `to`, or -1.
    std::vector<int> places_in(const std::vector<int> &from, const std::vector<int> &to) const;

    /// The other ranks that own a coarse cell within `reach` of an entity, in entity coordinates.
    std::vector<int> ranks_near(const Entity &entity, int reach) const;

    /// Sends what `write` says of each entity to the ranks near it, where `read` takes it up.
    /// Collective.
    void share(const std::vector<Entity> &entities, int reach,
               const std::function<void(const Entity &, mpi::Message &)> &write,
               const std::function<void(const Entity &, mpi::Message &)> &read) const;

    int n_with_ghosts() const
    {
      return map.size() + (is_alone ? 0 : ghost_transfer.listed_map().size());
    }

    /// The values of the owned unknowns, followed by those of the ghosts. Collective.
    void with_ghosts(const la::Vector &owned, std::vector<double> &local) const;

    /// The sum over the ranks of local values. Collective.
    void sum_into(std::vector<double> &local, la::Vector &owned) const;

    /// The local row of the matrix that an owned unknown is.
    int row(const int unknown) const { return rows[unknown]; }

    /// Takes the skeleton's entries of a vector of the matrix, adds to them, or sets them.
    void extract(const la::Vector &fine, la::Vector &part) const;
    void add(const la::Vector &part, la::Vector &fine) const;
    void insert(const la::Vector &part, la::Vector &fine) const;

    CoarseGrid grid;

    /// A box of coarse cells with all that this rank hears of, and its entities. Tables go by
    /// these, so that they do not grow with the whole problem.
    IndexBox<3> region_cells = {};
    IndexBox<3> region = {};

    MPI_Comm communicator;
    std::vector<Entity> owned_entities;
    std::vector<Entity> owned_cells;
    std::vector<Unknown> unknowns;

    /// For each owned cell: the local rows of the matrix inside it.
    std::vector<std::vector<int>> interiors;

    /// For each owned cell: the unknowns on its boundary.
    std::vector<std::vector<int>> boundaries;
    la::Map map;

  private:
    void sort_owned(const la::Matrix &matrix, const Wirebasket &wirebasket);
    void add_neighbours();
    void find_region();

    int rank;
    bool is_alone;
    std::vector<Run> runs;
    std::vector<int> rows;
    mutable std::vector<int> places;
    la::Transfer ghost_transfer;
  };

  /// Copies the listed values to `part`, which is filled up with zeros to `size`.
  inline void gather(const std::vector<int> &list, const double *values, const int size,
                     std::vector<double> &part)
  {
    part.resize(size);
    for (std::size_t i = 0; i < list.size(); ++i)
      part[i] = values[list[i]];
    std::fill(part.begin() + list.size(), part.end(), 0.);
  }

  /// Adds `part` to the listed values.
  inline void scatter(const std::vector<int> &list, const std::vector<double> &part, double *values)
  {
    for (std::size_t i = 0; i < list.size(); ++i)
      values[list[i]] += part[i];
  }
} // namespace msxfem
