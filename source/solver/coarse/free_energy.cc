#include "solver/coarse/free_energy.h"

namespace msxfem
{
  namespace
  {
    /// Holds the parts of a cell that fractures cut off from the kept entities.
    constexpr double weak_spring = 1e-11;
  } // namespace

  FreeEnergy::FreeEnergy(const Skeleton &skeleton, const SchurComplement &schur,
                         const CoarseUnknowns &movable)
      : skeleton(skeleton), schur(schur), movable(movable)
  {
  }

  PanelMatrix<double> FreeEnergy::relax(const std::vector<Source> &sources,
                                        const std::vector<int> &kept)
  {
    std::vector<int> order = kept;
    for (const Source &source : sources)
    {
      const std::vector<int> &unknowns = *source.first;
      const std::vector<int> places = skeleton.places_in(unknowns, order);
      for (std::size_t i = 0; i < unknowns.size(); ++i)
        if (places[i] < 0 && movable.contains(unknowns[i]))
          order.push_back(unknowns[i]);
    }

    // The unknowns to eliminate, padding, and then the kept ones from the start of a panel.
    const int n_kept = kept.size();
    const int first_kept = PanelMatrix<double>::padded(order.size() - n_kept);
    work.reinit(first_kept + n_kept);
    for (const Source &source : sources)
    {
      std::vector<int> places = skeleton.places_in(*source.first, order);
      for (int &place : places)
        if (place >= 0)
          place += place < n_kept ? first_kept : -n_kept;
      work.add(*source.second, places);
    }
    for (int i = 0; i < first_kept; ++i)
      work(i, i) += weak_spring;
    work.eliminate(first_kept);
    PanelMatrix<double> result;
    result.assign_trailing(work, first_kept);
    return result;
  }

  const FreeEnergy::Part &FreeEnergy::part(const Entity &cell, const Entity &entity)
  {
    std::map<Entity, Part> &known = parts[skeleton.grid.entities().position(cell)];
    if (const auto found = known.find(entity); found != known.end())
      return found->second;

    // Each part comes from a slightly larger one, which halves the work.
    const int dim = skeleton.grid.dim;
    std::vector<int> all;
    Part result;
    Source source(&all, schur[cell].matrix.get());
    if (CoarseGrid::dimension(entity) == 0)
    {
      all = skeleton.unknowns_in(CoarseGrid::closure(cell));
      std::vector<Entity> sides;
      for (const Entity &other : CoarseGrid::closure(cell))
        if (other[0] == entity[0] || other[1] == entity[1] || (dim == 3 && other[2] == entity[2]))
          sides.push_back(other);
      result.unknowns = skeleton.unknowns_of(sides);
    }
    else
    {
      result.unknowns = skeleton.unknowns_in(CoarseGrid::closure(entity));
      const int axis = entity[0] != cell[0] ? 0 : entity[1] != cell[1] ? 1 : 2;
      Entity larger = entity;
      if (CoarseGrid::dimension(entity) < dim - 1)
        larger[axis] = cell[axis];
      else
        for (int other = 0; other < dim; ++other)
          larger[other] = cell[other] + entity[axis] - cell[axis];
      const Part &parent = part(cell, larger);
      source = {&parent.unknowns, &parent.matrix};
    }
    result.unknowns = movable.among(std::move(result.unknowns));
    result.matrix = relax({source}, result.unknowns);
    return known[entity] = std::move(result);
  }

  Dense FreeEnergy::of_adjacent_cells(const Entity &entity, const std::vector<int> &closure)
  {
    const CoarseGrid &grid = skeleton.grid;
    const IndexBox<3> near = IndexBox<3>::at(entity).grown(1, 0).within(grid.entities());
    Entity oldest = {};
    oldest[grid.dim - 1] = near.lower[grid.dim - 1];
    parts.erase(parts.begin(), parts.lower_bound(grid.entities().position(oldest)));

    const int n = closure.size();
    PanelMatrix<double> sum;
    sum.reinit(n);
    for (const Entity &cell : grid.star(entity))
      if (CoarseGrid::dimension(cell) == grid.dim)
      {
        const Part &energy = part(cell, entity);
        sum.add(energy.matrix, skeleton.places_in(energy.unknowns, closure));
      }
    return sum.to_dense(n);
  }

  Dense FreeEnergy::of_surrounding_cells(const Entity &entity, const std::vector<int> &closure)
  {
    const IndexBox<3> box =
        CoarseGrid::closure(entity).grown(1, 1).within(skeleton.grid.entities());
    std::vector<std::vector<int>> boundaries;
    boundaries.reserve(box.size());
    std::vector<Source> sources;
    for (const Entity &cell : box)
      if (CoarseGrid::dimension(cell) == skeleton.grid.dim)
        sources.emplace_back(
            &boundaries.emplace_back(skeleton.unknowns_in(CoarseGrid::closure(cell))),
            schur[cell].matrix.get());
    return relax(sources, closure).to_dense(closure.size());
  }
} // namespace msxfem
