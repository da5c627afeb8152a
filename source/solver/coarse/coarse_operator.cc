#include "solver/coarse/coarse_operator.h"

#include "base/la/matrix.h"

#include <deal.II/lac/lapack_templates.h>

#include <deque>
#include <numeric>

namespace msxfem
{
  CoarseOperator::CoarseOperator(const Skeleton &skeleton, const SchurComplement &schur,
                                 const CoarseBasis &basis, const Keeps keeps,
                                 CoarseOperator *earlier)
      : skeleton(skeleton), keeps(keeps)
  {
    if (earlier)
      cells = std::move(earlier->cells);
    // The number of functions changes in an update, and the cells may outlive the arena.
    while (cells.size() < skeleton.owned_cells.size())
      cells.push_back(
          {{},
           std::pmr::vector<double>(keeps.products ? std::pmr::get_default_resource() : &arena)});
    update(schur, basis);
  }

  void CoarseOperator::update(const SchurComplement &schur, const CoarseBasis &basis)
  {
    matrix = {};
    for (std::size_t i = 0; i < cells.size(); ++i)
    {
      const Entity &entity = skeleton.owned_cells[i];
      Cell &cell = cells[i];
      if (schur[entity].is_new || basis.is_new_round(entity))
      {
        const Dense p = basis.boundary_values(entity);
        const Dense forces = schur[entity].matrix->times(p);
        cell.product = product("TN", p, forces);
        if (keeps.forces)
          cell.forces.assign(forces.values.begin(), forces.values.end());
      }
      cell.functions = basis.functions_on(entity);
    }
    assemble(basis);
    for (std::size_t i = 0; i < cells.size() && !keeps.products; ++i)
      cells[i].product = {};
    number_locally(basis.map);
  }

  void CoarseOperator::number_locally(const la::Map &map)
  {
    const int first = map.first();
    const int n_owned = map.size();
    const auto is_owned = [&](const int function)
    { return n_owned > 0 && function >= first && function - first < n_owned; };
    std::vector<int> used(n_owned);
    std::iota(used.begin(), used.end(), first);
    for (const Cell &cell : cells)
      std::remove_copy_if(cell.functions.begin(), cell.functions.end(), std::back_inserter(used),
                          is_owned);
    std::sort(used.begin() + n_owned, used.end());
    used.erase(std::unique(used.begin() + n_owned, used.end()), used.end());
    transfer = la::Transfer(la::Map::listed(used, skeleton.communicator), map);
    for (Cell &cell : cells)
      for (int &function : cell.functions)
        function =
            is_owned(function)
                ? function - first
                : std::lower_bound(used.begin() + n_owned, used.end(), function) - used.begin();
  }

  void CoarseOperator::assemble(const CoarseBasis &basis)
  {
    std::vector<const Cell *> products(skeleton.region_cells.size());
    for (std::size_t i = 0; i < cells.size(); ++i)
      products[skeleton.cell_number(skeleton.owned_cells[i])] = &cells[i];
    std::deque<Cell> ghosts;
    skeleton.share(
        skeleton.owned_cells, 2,
        [&](const Entity &cell, mpi::Message &message)
        {
          message.write(products[skeleton.cell_number(cell)]->functions);
          message.write(products[skeleton.cell_number(cell)]->product.values);
        },
        [&](const Entity &cell, mpi::Message &message)
        {
          Cell &received = ghosts.emplace_back();
          products[skeleton.cell_number(cell)] = &received;
          received.functions = message.read_vector<int>();
          received.product.reinit(received.functions.size(), received.functions.size());
          received.product.values = message.read_vector<double>();
        });

    std::size_t n_entries = 0;
    for (const Cell &cell : cells)
      n_entries += cell.product.values.size();
    la::SparseRows rows;
    rows.columns.reserve(n_entries);
    rows.values.reserve(n_entries);
    std::vector<const Cell *> adjacent;
    std::vector<int> columns;
    std::vector<int> sorted;
    std::vector<int> merged;
    Dense block;
    for (const Entity &entity : skeleton.owned_entities)
    {
      const Skeleton::Run own = basis.functions_of(entity);
      if (own.size == 0)
        continue;
      adjacent.clear();
      columns.clear();
      for (const Entity &cell : skeleton.grid.star(entity))
        if (CoarseGrid::dimension(cell) == skeleton.grid.dim)
        {
          const Cell *part = adjacent.emplace_back(products[skeleton.cell_number(cell)]);
          sorted = part->functions;
          if (!std::is_sorted(sorted.begin(), sorted.end()))
            std::sort(sorted.begin(), sorted.end());
          merged.clear();
          std::set_union(columns.begin(), columns.end(), sorted.begin(), sorted.end(),
                         std::back_inserter(merged));
          columns.swap(merged);
        }

      block.reinit(own.size, columns.size());
      for (const Cell *part : adjacent)
      {
        const std::vector<int> &functions = part->functions;
        const int first =
            std::find(functions.begin(), functions.end(), own.first) - functions.begin();
        for (int j = 0, k = 0; j < int(functions.size()); ++j, ++k)
        {
          if (k >= block.n_columns || columns[k] != functions[j])
            k = std::lower_bound(columns.begin(), columns.end(), functions[j]) - columns.begin();
          double *target = block.column(k);
          for (int i = 0; i < own.size; ++i)
            target[i] += (part->product(first + i, j) + part->product(j, first + i)) / 2;
        }
      }
      for (int i = 0; i < own.size; ++i)
        rows.append(block, i, columns);
    }
    matrix = rows.to_matrix(basis.map, basis.map);
  }

  void CoarseOperator::subtract_forces(const la::Vector &x, la::Vector &coarse) const
  {
    skeleton.with_ghosts(x, local_x);
    la::Vector local(transfer.listed_map());
    std::vector<double> in;
    std::vector<double> out;
    for (std::size_t i = 0; i < cells.size(); ++i)
    {
      const int m = skeleton.boundaries[i].size();
      const int n = cells[i].functions.size();
      gather(skeleton.boundaries[i], local_x.data(), m, in);
      out.assign(n, 0.);
      const double one = 1;
      const int step = 1;
      if (m > 0)
        dealii::gemv("T", &m, &n, &one, cells[i].forces.data(), &m, in.data(), &step, &one,
                     out.data(), &step);
      scatter(cells[i].functions, out, local.data());
    }
    la::Vector sum(coarse.map());
    transfer.sum(local.data(), sum.data());
    coarse.add(-1, sum);
  }

  std::size_t CoarseOperator::n_bytes() const
  {
    std::size_t bytes = 0;
    for (const Cell &cell : cells)
      bytes += cell.forces.size() * sizeof(double);
    return bytes;
  }
} // namespace msxfem
