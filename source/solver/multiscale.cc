#include "solver/multiscale.h"

#include "base/sparse.h"

namespace msxfem
{
  namespace
  {
    void append_row(const Dense &values, const int i, const std::vector<int> &columns,
                    SparseRows &rows)
    {
      for (int j = 0; j < values.n_columns; ++j)
        if (values(i, j) != 0)
          rows.add(columns[j], values(i, j));
      rows.end_row();
    }
  } // namespace

  Multiscale::Multiscale(const Epetra_CrsMatrix &matrix, Wirebasket &wirebasket,
                         const SolverSettings &settings)
      : matrix(matrix), skeleton(matrix, wirebasket), schur(matrix, skeleton, wirebasket),
        interiors(matrix, skeleton)
  {
    wirebasket.labels = std::vector<Wirebasket::Label>();
    basis = std::make_unique<CoarseBasis>(skeleton, schur, wirebasket, settings);
    {
      SparseRows rows;
      for (const Entity &entity : skeleton.owned_entities)
      {
        const std::vector<int> columns = basis->functions_on(entity);
        for (int i = 0; i < skeleton.run(entity).size; ++i)
          append_row(basis->values(entity), i, columns, rows);
      }
      skeleton_prolongation = rows.to_matrix(*skeleton.map, *basis->map);
    }
    form_coarse_matrix();
    coarse_solver = DirectSolver::create(*coarse_matrix);
  }

  void Multiscale::form_coarse_matrix()
  {
    // Each cell's product goes to the ranks that own its rows.
    struct Product
    {
      std::vector<int> functions;
      Dense values;
    };
    std::map<Entity, Product> products;
    for (const Entity &cell : skeleton.owned_cells)
    {
      const Dense p = basis->boundary_values(cell);
      products[cell] = {basis->functions_on(cell),
                        product("TN", p, product("NN", schur[cell].matrix->to_dense(p.n_rows), p))};
    }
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

    SparseRows rows;
    std::vector<const Product *> adjacent;
    std::vector<int> columns;
    Dense block;
    for (const Entity &entity : skeleton.owned_entities)
    {
      const Skeleton::Run own = basis->functions_of(entity);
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
        append_row(block, i, columns, rows);
    }
    products.clear();
    coarse_matrix = rows.to_matrix(*basis->map, *basis->map);
  }

  const Epetra_CrsMatrix &Multiscale::prolongation()
  {
    if (full_prolongation)
      return *full_prolongation;

    // For each row of the matrix: the entity or cell that has it, and its row there.
    std::vector<std::pair<int, int>> sources(matrix.NumMyRows());
    std::vector<Entity> entities = skeleton.owned_cells;
    for (int cell = 0; cell < int(entities.size()); ++cell)
      for (int i = 0; i < int(skeleton.interiors[cell].size()); ++i)
        sources[skeleton.interiors[cell][i]] = {cell, i};
    for (const Entity &entity : skeleton.owned_entities)
    {
      for (int i = 0; i < skeleton.run(entity).size; ++i)
        sources[matrix.LRID(skeleton.unknowns[skeleton.run(entity).first + i].row)] = {
            entities.size(), i};
      entities.push_back(entity);
    }

    SparseRows rows;
    std::map<int, Dense> extended; // until its last row is written
    std::vector<int> columns;
    int previous = -1;
    for (const auto &[number, i] : sources)
    {
      const Entity &entity = entities[number];
      if (std::exchange(previous, number) != number)
        columns = basis->functions_on(entity);
      if (number >= int(skeleton.owned_cells.size()))
      {
        append_row(basis->values(entity), i, columns, rows);
        continue;
      }
      if (i == 0)
        extended[number] = interiors.extend(number, basis->boundary_values(entity));
      append_row(extended[number], i, columns, rows);
      if (i + 1 == extended[number].n_rows)
        extended.erase(number);
    }
    full_prolongation = rows.to_matrix(matrix.RowMap(), *basis->map);
    return *full_prolongation;
  }

  void Multiscale::correct(const Epetra_CrsMatrix &p, const Epetra_Vector &residual,
                           Epetra_Vector &x) const
  {
    Epetra_Vector coarse_residual(*basis->map);
    Epetra_Vector coarse_solution(*basis->map);
    Epetra_Vector correction(p.RangeMap(), false);
    p.Multiply(true, residual, coarse_residual);
    coarse_solver->solve(coarse_residual, coarse_solution);
    p.Multiply(false, coarse_solution, correction);
    x.Update(1., correction, 1.);
  }

  void Multiscale::lift(const Epetra_Vector &f, Epetra_Vector &d) const
  {
    // A constrained unknown's row is that of the identity.
    Epetra_Vector prescribed(*skeleton.map);
    skeleton.extract(f, prescribed);
    Epetra_Vector coarse(*basis->map);
    for (const Entity &entity : skeleton.owned_entities)
    {
      const Skeleton::Run run = skeleton.run(entity);
      for (int i = 0; i < run.size; ++i)
        if (const Skeleton::Unknown &unknown = skeleton.unknowns[run.first + i]; !unknown.is_fixed)
          prescribed[run.first + i] = 0;
        else if (unknown.is_carrier)
          for (int j = 0; j < basis->functions_of(entity).size; ++j)
            if (basis->values(entity)(i, j) != 0)
              coarse[basis->map->LID(basis->functions_of(entity).first + j)] =
                  prescribed[run.first + i] * unknown.scale;
    }
    Epetra_Vector lifted(*skeleton.map);
    basis->lifting->Multiply(false, coarse, lifted);
    lifted.Update(1., prescribed, 1.);
    d.PutScalar(0.);
    skeleton.add(lifted, d);
  }

  void Multiscale::solve_interiors(const Epetra_Vector &f, Epetra_Vector &d, Epetra_Vector &r) const
  {
    compute_residual(matrix, f, d, r);
    interiors.correct(r, d);
  }
} // namespace msxfem
