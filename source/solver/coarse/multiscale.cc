#include "solver/coarse/multiscale.h"

#include <msxfem/base/input_error.h>

namespace msxfem
{
  std::unique_ptr<DirectSolver> factorise_coarse_problem(const la::Matrix &matrix, const int dim)
  {
    // In 2D, a dissection takes longer to find than it saves.
    using Ordering = DirectSolver::Ordering;
    return DirectSolver::create(matrix,
                                {dim == 2 ? Ordering::minimum_degree : Ordering::automatic, 1});
  }

  Multiscale::Multiscale(const la::Matrix &matrix, Wirebasket &wirebasket,
                         const SolverSettings &settings, Multiscale *earlier)
      : is_lean(wirebasket.grid.dim == 3 && !wirebasket.allows_updates), matrix(matrix),
        skeleton(matrix, wirebasket),
        schur(matrix, skeleton, wirebasket, earlier ? &earlier->schur : nullptr),
        interiors(matrix, skeleton), allows_updates(wirebasket.allows_updates)
  {
    wirebasket.labels = std::vector<Wirebasket::Label>();
    if (earlier)
    {
      interiors.keep_factors(earlier->interiors, wirebasket.is_inherited);
      earlier->coarse_solver.reset();
    }
    else
      release_freed_memory(); // the local matrices
    basis = std::make_unique<CoarseBasis>(skeleton, schur, wirebasket, settings,
                                          earlier ? earlier->basis.get() : nullptr);
    gather_skeleton_prolongation();
    coarse = std::make_unique<CoarseOperator>(
        skeleton, schur, *basis,
        CoarseOperator::Keeps{!is_lean && settings.method != Method::ims, allows_updates},
        earlier ? earlier->coarse.get() : nullptr);
    coarse_solver = factorise_coarse_problem(coarse->matrix, skeleton.grid.dim);
    if (!earlier)
      release_freed_memory();
    if (is_lean)
    {
      interiors.keep_factors();
      implicit_schur.emplace(matrix, skeleton, interiors);
    }
  }

  void Multiscale::multiply(const la::Vector &x, la::Vector &y) const
  {
    if (is_lean)
      implicit_schur->multiply(x, y);
    else
      schur.multiply(x, y);
  }

  void Multiscale::update(LocalChanges changes)
  {
    const bool is_valid =
        changes.empty() ||
        (changes.begin()->first >= 0 && changes.rbegin()->first < int(skeleton.owned_cells.size()));
    if (mpi::max(!allows_updates || !is_valid, skeleton.communicator) > 0)
      throw InputError("An update needs Wirebasket::allows_updates, and names each coarse cell by "
                       "its place in Wirebasket::local_matrices.");
    coarse_solver.reset();
    full_prolongation = skeleton_prolongation = {};
    interiors.forget_factors();
    schur.update(matrix, std::exchange(changes, {}));
    basis->update(schur);
    gather_skeleton_prolongation();
    coarse->update(schur, *basis);
    coarse_solver = factorise_coarse_problem(coarse->matrix, skeleton.grid.dim);
  }

  void Multiscale::gather_skeleton_prolongation()
  {
    std::size_t n_entries = 0;
    for (const Entity &entity : skeleton.owned_entities)
      n_entries += basis->values(entity).values.size();
    la::SparseRows rows;
    rows.columns.reserve(n_entries);
    rows.values.reserve(n_entries);
    for (const Entity &entity : skeleton.owned_entities)
    {
      const std::vector<int> columns = basis->functions_on(entity);
      for (int i = 0; i < skeleton.run(entity).size; ++i)
        rows.append(basis->values(entity), i, columns);
    }
    skeleton_prolongation = rows.to_matrix(skeleton.map, basis->map);
  }

  const la::Matrix &Multiscale::prolongation()
  {
    if (full_prolongation)
      return full_prolongation;

    // For each row of the matrix: the entity or cell that has it, and its row there.
    std::vector<std::pair<int, int>> sources(matrix.n_rows());
    std::vector<Entity> entities = skeleton.owned_cells;
    for (int cell = 0; cell < int(entities.size()); ++cell)
      for (int i = 0; i < int(skeleton.interiors[cell].size()); ++i)
        sources[skeleton.interiors[cell][i]] = {cell, i};
    for (const Entity &entity : skeleton.owned_entities)
    {
      for (int i = 0; i < skeleton.run(entity).size; ++i)
        sources[matrix.rows().local(skeleton.unknowns[skeleton.run(entity).first + i].row)] = {
            entities.size(), i};
      entities.push_back(entity);
    }

    la::SparseRows rows;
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
    full_prolongation = rows.to_matrix(matrix.rows(), basis->map);
    return full_prolongation;
  }

  void Multiscale::correct(const la::Matrix &p, const la::Vector &residual, la::Vector &x) const
  {
    la::Vector coarse_residual(basis->map);
    p.Tvmult(coarse_residual, residual);
    add_coarse_solution(p, coarse_residual, x);
  }

  void Multiscale::complete(const la::Vector &residual, la::Vector &x) const
  {
    if (is_lean)
    {
      la::Vector rest = la::Vector::uninitialised(skeleton.map);
      multiply(x, rest);
      rest.sadd(-1, 1, residual);
      return correct(skeleton_prolongation, rest, x);
    }
    la::Vector coarse_residual(basis->map);
    skeleton_prolongation.Tvmult(coarse_residual, residual);
    coarse->subtract_forces(x, coarse_residual);
    add_coarse_solution(skeleton_prolongation, coarse_residual, x);
  }

  void Multiscale::add_coarse_solution(const la::Matrix &p, const la::Vector &coarse_residual,
                                       la::Vector &x) const
  {
    la::Vector coarse_solution(basis->map);
    la::Vector correction = la::Vector::uninitialised(p.rows());
    coarse_solver->solve(coarse_residual, coarse_solution);
    p.vmult(correction, coarse_solution);
    x.add(1, correction);
  }

  la::Vector Multiscale::lift(const la::Vector &f) const
  {
    // A constrained unknown's row is that of the identity.
    la::Vector prescribed(skeleton.map);
    skeleton.extract(f, prescribed);
    la::Vector at_vertices(basis->map);
    for (const Entity &entity : skeleton.owned_entities)
    {
      const Skeleton::Run run = skeleton.run(entity);
      for (int i = 0; i < run.size; ++i)
        if (const Skeleton::Unknown &unknown = skeleton.unknowns[run.first + i]; !unknown.is_fixed)
          prescribed[run.first + i] = 0;
        else if (unknown.is_carrier)
          for (int j = 0; j < basis->functions_of(entity).size; ++j)
            if (basis->values(entity)(i, j) != 0)
              at_vertices[basis->map.local(basis->functions_of(entity).first + j)] =
                  prescribed[run.first + i] * unknown.scale;
    }
    la::Vector lifted(skeleton.map);
    basis->lifting.vmult(lifted, at_vertices);
    lifted.add(1, prescribed);
    return lifted;
  }

  void Multiscale::make_first_guess(const la::Vector &f, la::Vector &d, la::Vector &r) const
  {
    d = 0;
    skeleton.add(lift(f), d);
    solve_interiors(f, d, r);
    matrix.residual(r, d, f);
  }

  void Multiscale::adopt_guess(const la::Vector &f, la::Vector &d, la::Vector &r) const
  {
    solve_interiors(f, d, r);
    matrix.residual(r, d, f);
  }

  la::Vector Multiscale::basis_function(const std::array<int, 3> &vertex, const int component)
  {
    const Entity entity = {2 * vertex[0], 2 * vertex[1], 2 * vertex[2]};
    if (!skeleton.grid.entities().contains(entity) || component < 0 ||
        component >= skeleton.grid.dim)
      throw std::out_of_range("There is no such basis function.");
    la::Vector unit(basis->map);
    if (skeleton.grid.owner(entity) == mpi::rank(skeleton.communicator))
      unit[basis->map.local(basis->functions_of(entity).first + component)] = 1;
    la::Vector function(matrix.rows());
    prolongation().vmult(function, unit);
    return function;
  }

  std::size_t Multiscale::n_bytes() const
  {
    return (is_lean ? 2 * implicit_schur->n_bytes() : schur.n_bytes() + coarse->n_bytes()) +
           coarse_solver->n_bytes() + 24 * skeleton_prolongation.n_entries();
  }

  void Multiscale::solve_interiors(const la::Vector &f, la::Vector &d, la::Vector &r) const
  {
    matrix.residual(r, d, f);
    interiors.correct(r, d);
  }
} // namespace msxfem
