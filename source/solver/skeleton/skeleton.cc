#include "solver/skeleton/skeleton.h"

#include <deal.II/base/exceptions.h>

#include <numeric>
#include <set>

namespace msxfem
{
  Skeleton::Skeleton(const la::Matrix &matrix, const Wirebasket &wirebasket)
      : grid(wirebasket.grid), communicator(matrix.communicator()), rank(mpi::rank(communicator)),
        is_alone(mpi::size(communicator) == 1)
  {
    find_region();
    runs.resize(region.size());
    for (const Entity &entity : region)
      if (grid.owner(entity) == rank)
        (grid.dimension(entity) == grid.dim ? owned_cells : owned_entities).push_back(entity);
    sort_owned(matrix, wirebasket);
    map = la::Map::contiguous(unknowns.size(), communicator);
    if (!is_alone)
      add_neighbours();
    places.assign(unknowns.size(), -1);
    for (const Entity &cell : owned_cells)
      boundaries.push_back(unknowns_in(CoarseGrid::closure(cell)));
  }

  void Skeleton::find_region()
  {
    const IndexBox<3> cells{{}, grid.n_cells};
    for (const Entity &cell : cells)
      if (grid.owners[cells.position(cell)] == rank)
      {
        const IndexBox<3> near = IndexBox<3>::at(cell).grown(2, 2).within(cells);
        region_cells = region_cells.size() == 0 ? near : region_cells.with(near);
      }
    for (int axis = 0; axis < 3 && region_cells.size() > 0; ++axis)
    {
      region.lower[axis] = 2 * region_cells.lower[axis];
      region.upper[axis] = axis < grid.dim ? 2 * region_cells.upper[axis] + 1 : 1;
    }
  }

  void Skeleton::sort_owned(const la::Matrix &matrix, const Wirebasket &wirebasket)
  {
    if (int(wirebasket.labels.size()) != matrix.n_rows() ||
        wirebasket.local_matrices.size() != owned_cells.size())
      throw std::invalid_argument("The wirebasket does not belong to this matrix.");
    // Rows come in runs with one entity.
    const IndexBox<3> &all = region;
    std::pair<int, std::size_t> last(-1, 0);
    const auto place_of = [&](const Wirebasket::Label &label)
    {
      if (label.entity != last.first)
        last = {label.entity,
                is_alone ? label.entity : region.position(grid.entities()[label.entity])};
      return last.second;
    };
    std::vector<int> counts(all.size());
    for (const Wirebasket::Label &label : wirebasket.labels)
      ++counts[place_of(label)];

    std::vector<int> interior_numbers(all.size(), -1);
    for (const Entity &cell : owned_cells)
    {
      interior_numbers[all.position(cell)] = interiors.size();
      interiors.emplace_back().reserve(counts[all.position(cell)]);
    }
    int n = 0;
    for (const Entity &entity : owned_entities)
    {
      runs[all.position(entity)].first = n;
      n += counts[all.position(entity)];
    }

    unknowns.resize(n);
    rows.resize(n);
    for (int i = 0; i < matrix.n_rows(); ++i)
    {
      const Wirebasket::Label &label = wirebasket.labels[i];
      if (const int cell = interior_numbers[place_of(label)]; cell >= 0)
      {
        interiors[cell].push_back(i);
        continue;
      }
      const la::Row row = matrix.row(i);
      int n_entries = 0;
      for (int k = 0; k < row.size && n_entries < 2; ++k)
        n_entries += row.values[k] != 0;
      const bool is_fixed = n_entries < 2;
      Run &run = runs[place_of(label)];
      rows[run.first + run.size] = i;
      unknowns[run.first + run.size++] = {label, matrix.rows().global(i), is_fixed, false};
    }

    for (const Entity &entity : owned_entities)
    {
      std::array<bool, 3> is_carried = {};
      for (int i = 0; i < run(entity).size && grid.dimension(entity) == 0; ++i)
        if (Unknown &unknown = unknowns[run(entity).first + i];
            unknown.kind == UnknownKind::standard)
          unknown.is_carrier = !std::exchange(is_carried[unknown.component], true);
    }
  }

  void Skeleton::add_neighbours()
  {
    std::map<Entity, std::pair<int, std::vector<Unknown>>> received;
    share(
        owned_entities, 3,
        [&](const Entity &entity, mpi::Message &message)
        {
          const auto begin = unknowns.begin() + run(entity).first;
          message.write(map.first() + run(entity).first);
          message.write(std::vector<Unknown>(begin, begin + run(entity).size));
        },
        [&](const Entity &entity, mpi::Message &message)
        {
          received[entity].first = message.read<int>();
          received[entity].second = message.read_vector<Unknown>();
        });

    std::set<Entity> ghosts;
    const auto need = [&](const IndexBox<3> &box)
    {
      for (const Entity &entity : entities_in(box))
        if (grid.owner(entity) != rank)
          ghosts.insert(entity);
    };
    for (const Entity &cell : owned_cells)
      need(grid.closure(cell));
    for (const Entity &entity : owned_entities)
      need(grid.star(entity));

    std::vector<int> numbers;
    for (const bool is_ghost : {true, false})
      for (const auto &[entity, content] : received)
        if ((ghosts.count(entity) > 0) == is_ghost)
        {
          const int size = content.second.size();
          runs[region.position(entity)] = {int(unknowns.size()), size};
          unknowns.insert(unknowns.end(), content.second.begin(), content.second.end());
          for (int i = 0; i < size && is_ghost; ++i)
            numbers.push_back(content.first + i);
        }
    ghost_transfer = la::Transfer(la::Map::listed(numbers, communicator), map);
  }

  std::vector<Entity> Skeleton::entities_in(const IndexBox<3> &box, const Entity &except) const
  {
    std::vector<Entity> entities;
    entities.reserve(box.size());
    for (const Entity &entity : box)
      if (grid.dimension(entity) < grid.dim && entity != except)
        entities.push_back(entity);
    return entities;
  }

  std::vector<int> Skeleton::unknowns_of(const std::vector<Entity> &entities) const
  {
    std::vector<int> numbers(n_unknowns_of(entities));
    auto next = numbers.begin();
    for (const Entity &entity : entities)
    {
      const Run own = run(entity);
      std::iota(next, next + own.size, own.first);
      next += own.size;
    }
    return numbers;
  }

  std::vector<int> Skeleton::places_in(const std::vector<int> &from,
                                       const std::vector<int> &to) const
  {
    for (std::size_t i = 0; i < to.size(); ++i)
      places[to[i]] = i;
    std::vector<int> result(from.size());
    for (std::size_t i = 0; i < from.size(); ++i)
      result[i] = places[from[i]];
    for (const int i : to)
      places[i] = -1;
    return result;
  }

  int Skeleton::n_unknowns_of(const std::vector<Entity> &entities) const
  {
    int n = 0;
    for (const Entity &entity : entities)
      n += run(entity).size;
    return n;
  }

  std::vector<int> Skeleton::ranks_near(const Entity &entity, const int reach) const
  {
    IndexBox<3> cells;
    for (int axis = 0; axis < 3; ++axis)
    {
      cells.lower[axis] = std::max(0, entity[axis] - reach) / 2;
      cells.upper[axis] = std::min(grid.n_cells[axis], (entity[axis] + reach + 1) / 2);
    }
    std::vector<int> ranks;
    for (const Entity &cell : cells)
      if (const int owner = grid.owners[IndexBox<3>{{}, grid.n_cells}.position(cell)];
          owner != rank && std::find(ranks.begin(), ranks.end(), owner) == ranks.end())
        ranks.push_back(owner);
    return ranks;
  }

  void Skeleton::share(const std::vector<Entity> &entities, const int reach,
                       const std::function<void(const Entity &, mpi::Message &)> &write,
                       const std::function<void(const Entity &, mpi::Message &)> &read) const
  {
    if (is_alone)
      return;
    std::map<int, mpi::Message> outgoing;
    for (const Entity &entity : entities)
      for (const int target : ranks_near(entity, reach))
      {
        outgoing[target].write(entity);
        write(entity, outgoing[target]);
      }
    for (auto &[sender, message] : mpi::exchange(std::move(outgoing), communicator))
      while (!message.at_end())
        read(message.read<Entity>(), message);
  }

  void Skeleton::with_ghosts(const la::Vector &owned, std::vector<double> &local) const
  {
    AssertDimension(owned.size(), map.size());
    const int n = owned.size();
    local.resize(n_with_ghosts());
    std::copy_n(owned.data(), n, local.begin());
    if (!is_alone)
      ghost_transfer.fetch(owned.data(), local.data() + n);
  }

  void Skeleton::sum_into(std::vector<double> &local, la::Vector &owned) const
  {
    AssertDimension(owned.size(), map.size());
    Assert(int(local.size()) >= n_with_ghosts(), dealii::ExcMessage("The ghosts are missing."));
    const int n = owned.size();
    std::copy_n(local.begin(), n, owned.data());
    if (!is_alone)
      ghost_transfer.sum(local.data() + n, owned.data());
  }

  void Skeleton::extract(const la::Vector &fine, la::Vector &part) const
  {
    AssertDimension(part.size(), map.size());
    for (std::size_t i = 0; i < rows.size(); ++i)
      part[i] = fine[rows[i]];
  }

  void Skeleton::add(const la::Vector &part, la::Vector &fine) const
  {
    AssertDimension(part.size(), map.size());
    for (std::size_t i = 0; i < rows.size(); ++i)
      fine[rows[i]] += part[i];
  }

  void Skeleton::insert(const la::Vector &part, la::Vector &fine) const
  {
    AssertDimension(part.size(), map.size());
    for (std::size_t i = 0; i < rows.size(); ++i)
      fine[rows[i]] = part[i];
  }
} // namespace msxfem
