#include "solver/coarse/coarse_operator.h"

#include "base/la/matrix.h"

#include <deal.II/lac/lapack_templates.h>

namespace msxfem
{
  CoarseOperator::CoarseOperator(const Skeleton &skeleton, const SchurComplement &schur,
                                 const CoarseBasis &basis, const bool allows_updates,
                                 CoarseOperator *earlier)
      : skeleton(skeleton), allows_updates(allows_updates)
  {
    if (earlier)
      cells = std::move(earlier->cells);
    // The number of functions changes in an update, and an arena never takes memory back.
    while (cells.size() < skeleton.owned_cells.size())
      cells.push_back(
          {{},
           std::pmr::vector<double>(allows_updates ? std::pmr::get_default_resource() : &arena)});
    update(schur, basis);
  }

  void CoarseOperator::update(const SchurComplement &schur, const CoarseBasis &basis)
  {
    matrix = {};
    std::map<Entity, Product> products;
    std::vector<int> used;
    for (std::size_t i = 0; i < cells.size(); ++i)
    {
      const Entity &entity = skeleton.owned_cells[i];
      Cell &cell = cells[i];
      if (schur[entity].is_new || basis.is_new_round(entity))
      {
        const Dense p = basis.boundary_values(entity);
        const Dense forces = schur[entity].matrix->times(p);
        cell.product = product("TN", p, forces);
        cell.forces.assign(forces.values.begin(), forces.values.end());
      }
      cell.functions = basis.functions_on(entity);
      products[entity] = {cell.functions,
                          allows_updates ? cell.product : std::exchange(cell.product, {})};
      used.insert(used.end(), cell.functions.begin(), cell.functions.end());
    }
    assemble(basis, std::move(products));

    std::sort(used.begin(), used.end());
    used.erase(std::unique(used.begin(), used.end()), used.end());
    transfer = la::Transfer(la::Map::listed(used, skeleton.communicator), basis.map);
    for (Cell &cell : cells)
      for (int &function : cell.functions)
        function = transfer.listed_map().local(function);
  }

  void CoarseOperator::assemble(const CoarseBasis &basis, std::map<Entity, Product> products)
  {
    skeleton.share(
        skeleton.owned_cells, 2,
        [&](const Entity &cell, mpi::Message &message)
        {
          message.write(products[cell].functions);
          message.write(products[cell].values.values);
        },
        [&](const Entity &cell, mpi::Message &message)
        {
          Product &received = products[cell];
          received.functions = message.read_vector<int>();
          received.values.reinit(received.functions.size(), received.functions.size());
          received.values.values = message.read_vector<double>();
        });

    la::SparseRows rows;
    std::vector<const Product *> adjacent;
    std::vector<int> columns;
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
          const Product *part = adjacent.emplace_back(&products.at(cell));
          columns.insert(columns.end(), part->functions.begin(), part->functions.end());
        }
      std::sort(columns.begin(), columns.end());
      columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
      block.reinit(own.size, columns.size());
      for (const Product *part : adjacent)
      {
        const std::vector<int> &functions = part->functions;
        const int first =
            std::find(functions.begin(), functions.end(), own.first) - functions.begin();
        for (int j = 0; j < int(functions.size()); ++j)
        {
          double *target = block.column(
              std::lower_bound(columns.begin(), columns.end(), functions[j]) - columns.begin());
          for (int i = 0; i < own.size; ++i)
            target[i] += (part->values(first + i, j) + part->values(j, first + i)) / 2;
        }
      }
      for (int i = 0; i < own.size; ++i)
        rows.append(block, i, columns);
    }
    products.clear();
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
