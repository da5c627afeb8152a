#include "solver/coarse/modes.h"

#include <algorithm>
#include <numeric>

namespace msxfem
{
  namespace
  {
    /// Combinations of unknowns with less energy than this are roundoff, and never modes.
    constexpr double noise = 1e-10;

    double default_threshold(const int dim, const bool is_accurate)
    {
      if (is_accurate)
        return dim == 2 ? 0.95 : 0.5;
      return dim == 2 ? 0.25 : 0.1;
    }

    /// The values on the entity that have the least free energy for given ones on its boundary.
    Dense least_energy_interpolant(const Dense &energy, const Dense &held)
    {
      const int m = held.n_rows;
      const int b = energy.n_rows - m;
      Dense inner = energy.block(b, b, m, m);
      inner.add(1e-6, held); // a block that touches the entity alone is free to move
      const Dense factor = cholesky(inner);
      Dense interpolant(m, b);
      interpolant.add(-1, energy.block(b, 0, m, b));
      solve_triangular(factor, false, interpolant);
      solve_triangular(factor, true, interpolant);
      return interpolant;
    }

    /// Changes an interpolant so that it takes multilinear fields to themselves. It has these of
    /// the entity's rows.
    void keep_multilinear_fields(const Skeleton &skeleton, const Entity &entity,
                                 const std::vector<int> &rows, Dense &interpolant)
    {
      const std::vector<Entity> boundary =
          skeleton.entities_in(CoarseGrid::closure(entity), entity);
      const Dense wanted = multilinear(skeleton, entity, {entity});
      const Dense found = product("NN", interpolant, multilinear(skeleton, entity, boundary));
      const std::vector<int> columns = skeleton.unknowns_of(boundary);
      for (int j = 0; j < found.n_columns; ++j)
        for (int i = 0; i < found.n_rows && !skeleton.unknowns[columns[j]].is_fixed; ++i)
          interpolant(i, j) += wanted(rows[i], j) - found(i, j);
    }

    /// Spreads the rows and columns of a matrix to these places in a larger one.
    Dense spread(const Dense &part, const std::vector<int> &rows, const int n_rows,
                 const std::vector<int> &columns, const int n_columns)
    {
      Dense result(n_rows, n_columns);
      for (int j = 0; j < part.n_columns; ++j)
        for (int i = 0; i < part.n_rows; ++i)
          result(rows[i], columns[j]) = part(i, j);
      return result;
    }

    /// S: the energy of y + interpolant * x, least over the boundary values x.
    Dense remainder_energy(const Dense &energy, const Dense &interpolant)
    {
      const int m = interpolant.n_rows;
      const int b = interpolant.n_columns;
      Dense result = energy.block(b, b, m, m);
      Dense coupling = energy.block(b, 0, m, b);
      Dense outer = energy.block(0, 0, b, b);
      add_product(outer, 1, "TN", coupling, interpolant);
      add_product(coupling, 1, "NN", result, interpolant);
      add_product(outer, 1, "TN", interpolant, coupling);
      outer.add_to_diagonal(noise);
      coupling = coupling.transposed();
      solve_triangular(cholesky(outer), false, coupling);
      add_product(result, -1, "TN", coupling, coupling);
      return result;
    }

    /// The solutions of S y = lambda D y below the threshold, with unit energy in D.
    Dense low_modes(Dense s, const Dense &d, const double threshold)
    {
      s.add_to_diagonal(noise);
      Dense margin = s;
      margin.add(-threshold, d);
      if (try_cholesky(margin))
        return {s.n_rows, 0};
      const Dense factor = cholesky(d);
      solve_triangular(factor, false, s);
      s = s.transposed();
      solve_triangular(factor, false, s);
      Dense modes = eigenvectors_below(std::move(s), threshold);
      solve_triangular(factor, true, modes);
      return modes;
    }
  } // namespace

  ModeFinder::ModeFinder(const Skeleton &skeleton, const SchurComplement &schur,
                         const CoarseUnknowns &movable, const SolverSettings &settings)
      : skeleton(skeleton), schur(schur), movable(movable), free_energy(skeleton, schur, movable),
        is_accurate(settings.coarse_space == CoarseSpace::accurate),

        threshold(settings.mode_threshold > 0 ? settings.mode_threshold
                                              : default_threshold(skeleton.grid.dim, is_accurate))
  {
  }

  bool ModeFinder::is_outdated(const Entity &entity) const
  {
    return schur.has_new_cell(is_accurate && skeleton.grid.dim == 2
                                  ? CoarseGrid::closure(entity).grown(1, 1)
                                  : skeleton.grid.star(entity));
  }

  Extension ModeFinder::extension(const Entity &entity)
  {
    bool is_smooth = !is_accurate;
    for (const Entity &cell : skeleton.grid.star(entity))
      if (CoarseGrid::dimension(cell) == skeleton.grid.dim)
        is_smooth = is_smooth && schur[cell].is_smooth;
    if (is_smooth || skeleton.run(entity).size == 0)
      return algebraic_extension(skeleton, entity, false);

    const std::vector<const void *> signature = schur.signature(entity);
    if (signature.empty() || (is_accurate && skeleton.grid.dim == 2))
      return solve_eigenproblem(entity);
    const auto [entry, is_new] = known.try_emplace(signature);
    if (is_new)
      entry->second = solve_eigenproblem(entity);
    return entry->second;
  }

  Extension ModeFinder::solve_eigenproblem(const Entity &entity)
  {
    const std::vector<int> all_own = skeleton.unknowns_in(IndexBox<3>::at(entity));
    const std::vector<int> all_boundary = skeleton.unknowns_in(CoarseGrid::closure(entity), entity);

    // Basis functions vanish where the rock is held. A wall can free a vertex beside such unknowns,
    // and a mode that merely undid the vertex's values on them would be zero.
    std::vector<int> own = movable.among(all_own);
    own.erase(std::remove_if(own.begin(), own.end(),
                             [&](const int i) { return skeleton.unknowns[i].is_fixed; }),
              own.end());
    if (own.empty())
      return {Dense(all_own.size(), all_boundary.size()), Dense(all_own.size(), 0)};
    const std::vector<int> rows = skeleton.places_in(own, all_own);
    const std::vector<int> boundary = movable.among(all_boundary);
    std::vector<int> closure = boundary;
    closure.insert(closure.end(), own.begin(), own.end());
    const int m = own.size();
    const int b = boundary.size();

    const Dense energy = is_accurate && skeleton.grid.dim == 2
                             ? free_energy.of_surrounding_cells(entity, closure)
                             : free_energy.of_adjacent_cells(entity, closure);
    PanelMatrix<double> sum;
    schur.extract(entity, own, sum);
    const Dense held = sum.to_dense(m);

    // The interpolant of least energy needs the fewest modes. A multilinear one solves a uniform
    // strain exactly, which matters in intact rock and for a single solve.
    Extension result{least_energy_interpolant(energy, held), {}};
    const bool is_multilinear = is_accurate || !is_enriched(skeleton, entity);
    if (is_multilinear)
      keep_multilinear_fields(skeleton, entity, rows, result.interpolant);
    result.modes = low_modes(is_multilinear ? remainder_energy(energy, result.interpolant)
                                            : energy.block(b, b, m, m),
                             held, threshold);

    // Taking the modes out of the interpolant keeps the space, and conditions its basis.
    add_product(result.interpolant, -1, "NN", result.modes,
                product("TN", product("NN", held, result.modes), result.interpolant));
    if (closure.size() == all_own.size() + all_boundary.size())
      return result;
    std::vector<int> each_mode(result.modes.n_columns);
    std::iota(each_mode.begin(), each_mode.end(), 0);
    return {spread(result.interpolant, rows, all_own.size(),
                   skeleton.places_in(boundary, all_boundary), all_boundary.size()),
            spread(result.modes, rows, all_own.size(), each_mode, each_mode.size())};
  }
} // namespace msxfem
