#include "solver/coarse/multiscale.h"

#include "base/sparse.h"

namespace msxfem
{
  Multiscale::Multiscale(const Epetra_CrsMatrix &matrix, Wirebasket &wirebasket,
                         const SolverSettings &settings)
      : matrix(matrix), skeleton(matrix, wirebasket), schur(matrix, skeleton, wirebasket),
        interiors(matrix, skeleton)
  {
    wirebasket.labels = std::vector<Wirebasket::Label>();
    release_freed_memory(); // the local matrices
    basis = std::make_unique<CoarseBasis>(skeleton, schur, wirebasket, settings);
    {
      SparseRows rows;
      for (const Entity &entity : skeleton.owned_entities)
      {
        const std::vector<int> columns = basis->functions_on(entity);
        for (int i = 0; i < skeleton.run(entity).size; ++i)
          rows.append(basis->values(entity), i, columns);
      }
      skeleton_prolongation = rows.to_matrix(*skeleton.map, *basis->map);
    }
    coarse = std::make_unique<CoarseOperator>(skeleton, schur, *basis);
    coarse_solver = DirectSolver::create(*coarse->matrix);
    release_freed_memory();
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
        rows.append(basis->values(entity), i, columns);
        continue;
      }
      if (i == 0)
        extended[number] = interiors.extend(number, basis->boundary_values(entity));
      rows.append(extended[number], i, columns);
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
    p.Multiply(true, residual, coarse_residual);
    add_coarse_solution(p, coarse_residual, x);
  }

  void Multiscale::complete(const Epetra_Vector &residual, Epetra_Vector &x) const
  {
    Epetra_Vector coarse_residual(*basis->map);
    skeleton_prolongation->Multiply(true, residual, coarse_residual);
    coarse->subtract_forces(x, coarse_residual);
    add_coarse_solution(*skeleton_prolongation, coarse_residual, x);
  }

  void Multiscale::add_coarse_solution(const Epetra_CrsMatrix &p,
                                       const Epetra_Vector &coarse_residual, Epetra_Vector &x) const
  {
    Epetra_Vector coarse_solution(*basis->map);
    Epetra_Vector correction(p.RangeMap(), false);
    coarse_solver->solve(coarse_residual, coarse_solution);
    p.Multiply(false, coarse_solution, correction);
    x.Update(1., correction, 1.);
  }

  void Multiscale::lift(const Epetra_Vector &f, Epetra_Vector &d) const
  {
    // A constrained unknown's row is that of the identity.
    Epetra_Vector prescribed(*skeleton.map);
    skeleton.extract(f, prescribed);
    Epetra_Vector at_vertices(*basis->map);
    for (const Entity &entity : skeleton.owned_entities)
    {
      const Skeleton::Run run = skeleton.run(entity);
      for (int i = 0; i < run.size; ++i)
        if (const Skeleton::Unknown &unknown = skeleton.unknowns[run.first + i]; !unknown.is_fixed)
          prescribed[run.first + i] = 0;
        else if (unknown.is_carrier)
          for (int j = 0; j < basis->functions_of(entity).size; ++j)
            if (basis->values(entity)(i, j) != 0)
              at_vertices[basis->map->LID(basis->functions_of(entity).first + j)] =
                  prescribed[run.first + i] * unknown.scale;
    }
    Epetra_Vector lifted(*skeleton.map);
    basis->lifting->Multiply(false, at_vertices, lifted);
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
