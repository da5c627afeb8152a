#include "solver/free_energy.h"

namespace msxfem
{
  namespace
  {
    /// Holds the parts of a cell that fractures cut off from the kept entities.
    constexpr double weak_spring = 1e-11;
  } // namespace

  FreeEnergy::FreeEnergy(const Skeleton &skeleton, const SchurComplement &schur,
                         const bool holds_tips)
      : skeleton(skeleton), schur(schur), holds_tips(holds_tips)
  {
  }

  PanelMatrix<double> FreeEnergy::relax(const std::vector<Source> &sources,
                                        const std::vector<Entity> &kept)
  {
    std::vector<Entity> order;
    const auto is_in = [](const std::vector<Entity> &list, const Entity &entity)
    { return std::find(list.begin(), list.end(), entity) != list.end(); };
    for (const Source &source : sources)
      for (const Entity &entity : *source.first)
        if (!is_in(kept, entity) && !is_in(order, entity))
          order.push_back(entity);

    // The unknowns to eliminate, padding, and then the kept ones from the start of a panel.
    std::vector<int> rows;
    int n_eliminated = 0;
    for (const int i : skeleton.unknowns_of(order))
      rows.push_back(holds_tips && skeleton.unknowns[i].kind == UnknownKind::tip ? -1
                                                                                 : n_eliminated++);
    const int first_kept = PanelMatrix<double>::padded(n_eliminated);
    const int n_kept = skeleton.n_unknowns_of(kept);
    for (int i = 0; i < n_kept; ++i)
      rows.push_back(first_kept + i);
    order.insert(order.end(), kept.begin(), kept.end());

    work.reinit(first_kept + n_kept);
    for (const Source &source : sources)
    {
      std::vector<int> places = places_in(skeleton, *source.first, order);
      for (int &place : places)
        place = rows[place];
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
    const std::vector<Entity> all = skeleton.entities_in(CoarseGrid::closure(cell));
    Part result;
    Source source(&all, schur[cell].matrix.get());
    if (CoarseGrid::dimension(entity) == 0)
      std::copy_if(all.begin(), all.end(), std::back_inserter(result.entities),
                   [&](const Entity &other) {
                     return other[0] == entity[0] || other[1] == entity[1] ||
                            (dim == 3 && other[2] == entity[2]);
                   });
    else
    {
      result.entities = skeleton.entities_in(CoarseGrid::closure(entity));
      const int axis = entity[0] != cell[0] ? 0 : entity[1] != cell[1] ? 1 : 2;
      Entity larger = entity;
      if (CoarseGrid::dimension(entity) < dim - 1)
        larger[axis] = cell[axis];
      else
        for (int other = 0; other < dim; ++other)
          larger[other] = cell[other] + entity[axis] - cell[axis];
      const Part &parent = part(cell, larger);
      source = {&parent.entities, &parent.matrix};
    }
    result.matrix = relax({source}, result.entities);
    return known[entity] = std::move(result);
  }

  Dense FreeEnergy::of_adjacent_cells(const Entity &entity, const std::vector<Entity> &closure)
  {
    const CoarseGrid &grid = skeleton.grid;
    const IndexBox<3> near = IndexBox<3>::at(entity).grown(1, 0).within(grid.entities());
    Entity oldest = {};
    oldest[grid.dim - 1] = near.lower[grid.dim - 1];
    parts.erase(parts.begin(), parts.lower_bound(grid.entities().position(oldest)));

    const int n = skeleton.n_unknowns_of(closure);
    PanelMatrix<double> sum;
    sum.reinit(n);
    for (const Entity &cell : grid.star(entity))
      if (CoarseGrid::dimension(cell) == grid.dim)
      {
        const Part &energy = part(cell, entity);
        sum.add(energy.matrix, places_in(skeleton, energy.entities, closure));
      }
    return sum.to_dense(n);
  }

  Dense FreeEnergy::of_surrounding_cells(const Entity &entity, const std::vector<Entity> &closure)
  {
    const IndexBox<3> box =
        CoarseGrid::closure(entity).grown(1, 1).within(skeleton.grid.entities());
    std::vector<std::vector<Entity>> boundaries;
    boundaries.reserve(box.size());
    std::vector<Source> sources;
    for (const Entity &cell : box)
      if (CoarseGrid::dimension(cell) == skeleton.grid.dim)
        sources.emplace_back(
            &boundaries.emplace_back(skeleton.entities_in(CoarseGrid::closure(cell))),
            schur[cell].matrix.get());
    return relax(sources, closure).to_dense(skeleton.n_unknowns_of(closure));
  }
} // namespace msxfem
