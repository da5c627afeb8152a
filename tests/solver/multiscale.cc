#include "solver/coarse/multiscale.h"
#include "mechanics/system_data.h"
#include "solver/smoothers/vertex_patches.h"
#include "support/problem.h"

#include <msxfem/analysis/errors.h>
#include <msxfem/geometry/random_network.h>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  template <int dim>
  Body<dim> varied_rock(const double decades, const std::vector<int> &fixed_sides = {2 * dim - 2})
  {
    Body<dim> body = rock<dim>(1, 0.2, fixed_sides);
    body.stiffness = [=](const Point<dim> &x)
    {
      return isotropic_stiffness<dim>(
          std::pow(10, decades / 2 * std::sin(13 * x[0]) * std::cos(9 * x[1])), 0.2);
    };
    return body;
  }

  template <int dim>
  std::vector<Fracture<dim>> scattered(const std::size_t count, const double length)
  {
    return random_network<dim>(cube<dim>(0.2, 0.8, 1).lower, cube<dim>(0.2, 0.8, 1).upper,
                               {{count, 0, 0, 90, 0, {}, length / 2, length, 0}}, 5);
  }

  la::Vector wave(const la::Map &map, const double frequency)
  {
    la::Vector x(map);
    for (int i = 0; i < x.size(); ++i)
      x[i] = std::sin(1 + frequency * map.global(i));
    return x;
  }

  la::Vector times(const la::Matrix &matrix, const la::Vector &x, const bool transpose = false)
  {
    la::Vector y(transpose ? matrix.domain() : matrix.rows());
    transpose ? matrix.Tvmult(y, x) : matrix.vmult(y, x);
    return y;
  }

  double difference(la::Vector a, const la::Vector &b)
  {
    a.add(-1, b);
    return norm(a) / norm(b);
  }

  /// Of a matrix on one rank.
  Dense dense(const la::Matrix &matrix)
  {
    Dense result(matrix.n_rows(), matrix.domain().size());
    for (int i = 0; i < result.n_rows; ++i)
    {
      const la::Row row = matrix.row(i);
      for (int k = 0; k < row.size; ++k)
        result(i, matrix.columns().global(row.columns[k])) = row.values[k];
    }
    return result;
  }

  /// Sets the rows `inner` of p to -A_ii^-1 A_io p_o.
  void extend(const Dense &a, const std::vector<int> &inner, Dense &p)
  {
    const Dense forces = product("NN", a, p);
    Dense block(inner.size(), inner.size());
    Dense values(inner.size(), p.n_columns);
    for (int i = 0; i < block.n_rows; ++i)
    {
      for (int j = 0; j < block.n_rows; ++j)
        block(i, j) = a(inner[i], inner[j]);
      for (int j = 0; j < p.n_columns; ++j)
        values(i, j) = -forces(inner[i], j);
    }
    const Dense factor = cholesky(block);
    solve_triangular(factor, false, values);
    solve_triangular(factor, true, values);
    for (int i = 0; i < block.n_rows; ++i)
      for (int j = 0; j < p.n_columns; ++j)
        p(inner[i], j) = values(i, j);
  }

  template <int dim>
  void check_operators(const int n)
  {
    Problem<dim> problem(cube<dim>(0, 1, n), scattered<dim>(dim == 2 ? 8 : 1, 0.4),
                         varied_rock<dim>(2), {dim == 2 ? 4 : 2});
    const la::Matrix &k = problem.system.data().matrix;
    for (const CoarseSpace space : {CoarseSpace::vertex, CoarseSpace::adaptive})
    {
      const std::string name =
          std::to_string(dim) + "D, " + (space == CoarseSpace::vertex ? "vertex" : "adaptive");
      const Solver solver(k, problem.wirebasket, {Method::cg, space});
      const la::Matrix p = la::Matrix::view(solver.prolongation());
      const la::Vector c = wave(p.domain(), 0.7);
      const la::Vector coarse = times(la::Matrix::view(solver.coarse_matrix()), c);
      check_below(name + ", difference from P^T K P",
                  difference(coarse, times(p, times(k, times(p, c)), true)), 1e-9);
      check_below(name + ", asymmetry",
                  difference(coarse, times(la::Matrix::view(solver.coarse_matrix()), c, true)),
                  1e-13);

      const la::Vector x = wave(k.rows(), 0.3);
      const la::Vector y = wave(k.rows(), 1.9);
      la::Vector mx(x.map());
      la::Vector my(x.map());
      solver.precondition(x, mx);
      solver.precondition(y, my);
      check_below(name + ", asymmetry of the preconditioner",
                  (dot(y, mx) - dot(x, my)) / std::sqrt(dot(x, mx) * dot(y, my)), 1e-8);
    }
  }

  template <int dim>
  void check_partition_of_unity()
  {
    // The functions of a constrained vertex leave the space, so look from the second row upward.
    const int n = dim == 2 ? 17 : 9;
    Problem<dim> problem(cube<dim>(0, 1, n), scattered<dim>(dim == 2 ? 6 : 1, 0.3),
                         varied_rock<dim>(2), {3});
    const Solver solver(problem.system.matrix(), problem.wirebasket,
                        {Method::ms, CoarseSpace::vertex});
    la::Vector ones(la::Matrix::view(solver.prolongation()).domain());
    ones = 1;
    const la::Vector sums = times(la::Matrix::view(solver.prolongation()), ones);
    double worst = 0;
    for (int i = 0; i < sums.size(); ++i)
      if (const Wirebasket::Label &label = problem.wirebasket.labels[i];
          problem.wirebasket.grid.entities()[label.entity][dim - 1] >= 2)
        worst = std::max(worst, label.kind == UnknownKind::standard
                                    ? std::abs(sums[i] * label.scale - 1)
                                    : std::abs(sums[i]));
    check_below(std::to_string(dim) + "D, defect of the rows' sums", worst, 1e-5);
  }

  template <int dim>
  ErrorNorms<dim> error_of(Problem<dim> &problem, const SolverSettings &settings)
  {
    problem.solve(tension<dim>());
    const ErrorMeasure<dim> measure(problem.system, problem.solution);
    problem.solve(tension<dim>(), settings);
    return measure(problem.solution);
  }
} // namespace

MSXFEM_TEST(basis_functions_sum_to_one)
{
  check_partition_of_unity<2>();
  check_partition_of_unity<3>();
}

MSXFEM_TEST(coarse_operator_is_galerkin)
{
  check_operators<2>(18);
  check_operators<3>(6);
}

MSXFEM_TEST(prolongation_follows_the_block_formula)
{
  Body<2> body = varied_rock<2>(2);
  Problem<2> problem(cube<2>(0, 1, 12), {fracture<2>({0.13, 0.45, 0.86, 0.57})}, body);
  const Wirebasket &basket = problem.wirebasket;
  const Dense k = dense(problem.system.data().matrix);
  const int n = k.n_rows;

  // Columns of the fixed south vertices stay out of the comparison.
  std::vector<int> vertices;
  std::vector<int> edges;
  std::vector<int> interiors;
  for (int i = 0; i < n; ++i)
  {
    const Entity entity = basket.grid.entities()[basket.labels[i].entity];
    if (CoarseGrid::dimension(entity) > 0)
      (CoarseGrid::dimension(entity) == 1 ? edges : interiors).push_back(i);
    else if (basket.labels[i].kind == UnknownKind::standard)
      vertices.push_back(i);
  }
  std::stable_sort(vertices.begin(), vertices.end(),
                   [&](const int a, const int b)
                   { return basket.labels[a].entity < basket.labels[b].entity; });
  Dense rods(n, n);
  for (const Entity &entity : basket.grid.entities())
    if (CoarseGrid::dimension(entity) == 1)
      for (const Wirebasket::Entry &entry : basket.reduced_matrix(entity))
        rods(entry.column, entry.row) = rods(entry.row, entry.column) += entry.value;
  Dense expected(n, vertices.size());
  for (int j = 0; j < expected.n_columns; ++j)
    expected(vertices[j], j) = 1 / basket.labels[vertices[j]].scale;
  extend(rods, edges, expected);
  extend(k, interiors, expected);

  const Dense p = dense(la::Matrix::view(
      Solver(problem.system.matrix(), basket, {Method::ms, CoarseSpace::vertex}).prolongation()));
  double worst = 0;
  double cross = 0;
  for (int j = 8; j < p.n_columns; ++j)
    for (int i = 0; i < n; ++i)
    {
      worst = std::max(worst, std::abs(p(i, j) - expected(i, j)));
      if (basket.labels[i].component != j % 2)
        cross = std::max(cross, std::abs(p(i, j)) * basket.labels[i].scale);
    }
  check("two columns for each of 16 vertices", p.n_columns == 32);
  check_below("largest difference", worst, 1e-7);
  check("the cross terms are there", cross > 0.01);

  // A rod without stress: its slope is inverse to the mean modulus, and a cut rod just follows its
  // ends.
  const auto along = [&](const int column, const double x, const double y)
  {
    la::Vector function(problem.space.data().owned_map);
    std::copy_n(p.column(column), n, function.data());
    return Displacement<2>(problem.system, function).at({{x, y}})[0].displacement[column % 2];
  };
  std::array<double, 5> compliance = {};
  for (int i = 0; i < 4; ++i)
    compliance[i + 1] =
        compliance[i] + 1 / (body.stiffness({(i + 0.5) / 12, 7.5 / 12}) +
                             body.stiffness({(i + 0.5) / 12, 8.5 / 12}))[0][0][0][0];
  check_below("error on an uncut edge", along(18, 2. / 12, 8. / 12) - compliance[2] / compliance[4],
              1e-12);
  check_below("error on a cut edge",
              std::abs(along(19, 4. / 12, 0.55) - 1) + std::abs(along(19, 4. / 12, 0.42)), 1e-4);
}

MSXFEM_TEST(ratio_one_is_the_fine_solution)
{
  Problem<2> intact(cube<2>(0, 1, 9), {}, varied_rock<2>(2), {1});
  check_below("vertex space, no fractures: error",
              error_of(intact, {Method::ms, CoarseSpace::vertex}).relative_l2, 1e-11);
  Problem<2> cut(cube<2>(0, 1, 9), scattered<2>(2, 0.4), varied_rock<2>(2), {1});
  check_below("adaptive space, with fractures: error", error_of(cut, {Method::ms}).relative_l2,
              1e-9);
  Problem<2> whole(cube<2>(0, 1, 9), scattered<2>(2, 0.4), varied_rock<2>(2), {9});
  check_below("one coarse cell, cg: error", error_of(whole, {}).relative_l2, 1e-7);
}

MSXFEM_TEST(iterations_reach_the_fine_solution)
{
  Problem<2> problem(cube<2>(0, 1, 40), scattered<2>(6, 0.35), varied_rock<2>(1), {8});
  check_within("one solve, vertex space: error",
               error_of(problem, {Method::ms, CoarseSpace::vertex}).relative_l2, 1e-3, 0.7);
  check_below("one solve, accurate space: error",
              error_of(problem, {Method::ms, CoarseSpace::accurate}).relative_l2, 0.02);
  check_below("ims: error",
              error_of(problem, {Method::ims, CoarseSpace::vertex, {}, 3, 1e-10}).relative_energy,
              1e-8);
  check_within("ims: iterations", problem.report.iterations, 10, 300);
  check_below("cg with the band: error",
              error_of(problem, {Method::cg, CoarseSpace::vertex}).relative_energy, 1e-6);
  check_within("cg with the band: iterations", problem.report.iterations, 10, 50);

  SolverSettings short_of_time;
  short_of_time.max_iterations = 2;
  const SolverReport report =
      Solver(problem.system.matrix(), problem.wirebasket, short_of_time)
          .solve(problem.system.right_hand_side(tension<2>()), problem.solution);
  check("two iterations do not count as converged",
        !report.converged && report.iterations == 2 && report.residual > 1e-8);
}

MSXFEM_TEST(adaptive_space_is_robust)
{
  for (const double decades : {0., 6.})
    for (const int count : {10, 150})
    {
      Problem<2> problem(cube<2>(0, 1, 96), scattered<2>(count, 0.14), varied_rock<2>(decades),
                         {8});
      const std::string name =
          std::to_string(count) + " fractures, " + std::to_string(int(decades)) + " decades: ";
      check_below(name + "error", error_of(problem, {}).relative_energy, 1e-6);
      check_within(name + "iterations", problem.report.iterations, 5, 30);
    }
  Problem<3> solid(cube<3>(0, 1, 12), scattered<3>(3, 0.5), varied_rock<3>(3));
  check_below("3D: error", error_of(solid, {}).relative_energy, 1e-6);
  check_within("3D: iterations", solid.report.iterations, 5, 50);
  check_below("3D, band smoother: error",
              error_of(solid, {Method::cg, CoarseSpace::adaptive, Smoother::band}).relative_energy,
              1e-6);
}

MSXFEM_TEST(one_setup_serves_many_loads)
{
  Problem<2> problem(cube<2>(0, 1, 24), scattered<2>(5, 0.3), varied_rock<2>(1));
  const Solver solver(problem.system.matrix(), problem.wirebasket, {});
  Loads<2> pressure;
  pressure.fracture_pressure = constant<2>(1);
  la::Vector d(problem.space.data().owned_map);
  for (const Loads<2> &loads : {tension<2>(), pressure,
                                prescribed<2>(
                                    [](const Point<2> &x) {
                                      return Tensor<1, 2>({0, x[0] * x[0]});
                                    })})
  {
    problem.solve(loads);
    solver.solve(problem.system.right_hand_side(loads), d);
    check_below("difference from the direct solution",
                difference(d, la::Vector::view(problem.solution)), 1e-6);
  }
}

MSXFEM_TEST(vectors_must_fit_the_matrix)
{
  Problem<2> problem(cube<2>(0, 1, 8), {}, varied_rock<2>(1));
  const Solver solver(problem.system.matrix(), problem.wirebasket, {});
  const la::Vector right = wave(problem.space.data().owned_map, 1);
  la::Vector wrong(la::Map::contiguous(right.size() + 1, MPI_COMM_WORLD));
  const auto is_refused = [](const std::function<void()> &work)
  { return refusal(work).find("does not fit K") != std::string::npos; };
  check("a load", is_refused([&] { solver.solve(wrong, problem.solution); }));
  check("a solution", is_refused([&] { solver.solve(right, wrong); }));
  check("a correction", is_refused([&] { solver.precondition(right, wrong); }));
  check("a displacement", is_refused([&] { Displacement<2>(problem.system, wrong); }));
}

MSXFEM_TEST(implicit_schur_equals_the_dense_one)
{
  Problem<3> problem(cube<3>(0, 1, 8), scattered<3>(3, 0.5), varied_rock<3>(1), {3});
  const Multiscale levels(problem.system.data().matrix, problem.wirebasket, {});
  const la::Vector x = wave(levels.skeleton.map, 0.9);
  la::Vector by_cells(x.map());
  la::Vector by_matrix(x.map());
  levels.schur.multiply(x, by_cells);
  levels.multiply(x, by_matrix);
  check("3D goes through K", levels.is_lean);
  check_below("difference", difference(by_matrix, by_cells), 1e-9);
}

namespace
{
  template <int dim>
  void check_estimate(const int n, const int ratio, const std::size_t count,
                      const CoarseSpace space, const std::string &name)
  {
    Problem<dim> problem(cube<dim>(0, 1, n), scattered<dim>(count, 0.3), varied_rock<dim>(1),
                         {ratio});
    problem.solve(tension<dim>());
    const la::Vector fine(problem.solution);
    const Solver solver(problem.system.matrix(), problem.wirebasket, {Method::ms, space});
    solver.solve(problem.system.right_hand_side(tension<dim>()), problem.solution);
    la::Vector error(problem.solution);
    error.add(-1, fine);
    check_within(
        name + ": estimate / error",
        std::sqrt(solver.error_energy() / dot(error, times(problem.system.data().matrix, error))),
        0.5, 2);
  }
} // namespace

MSXFEM_TEST(one_solve_knows_its_error)
{
  check_estimate<2>(64, 8, 20, CoarseSpace::accurate, "2D, accurate");
  check_estimate<2>(64, 8, 20, CoarseSpace::adaptive, "2D, adaptive");
  check_estimate<2>(64, 8, 3, CoarseSpace::vertex, "2D, vertex");
  check_estimate<3>(12, 3, 3, CoarseSpace::accurate, "3D, accurate");
}

MSXFEM_TEST(tuned_kernels_equal_trilinos)
{
  // Uniform rock, so that cells share their matrices.
  Problem<2> problem(cube<2>(0, 1, 30), scattered<2>(3, 0.3), rock<2>(1, 0.2, {2}), {5});
  const la::Matrix &k = problem.system.data().matrix;
  Multiscale levels(k, problem.wirebasket, {});
  const Skeleton &skeleton = levels.skeleton;

  // The interior solves leave a residual on the skeleton alone, and that is S x.
  const la::Vector x = wave(skeleton.map, 0.9);
  const la::Vector zero(k.rows());
  la::Vector extended(k.rows());
  la::Vector work(k.rows());
  skeleton.add(x, extended);
  levels.solve_interiors(zero, extended, work);
  la::Vector sx(x.map());
  levels.schur.multiply(x, sx);
  work = 0;
  skeleton.add(sx, work);
  check_below("interior solves and S against K", difference(work, times(k, extended)), 1e-10);

  const la::Vector c = wave(levels.basis->map, 0.4);
  extended = 0;
  skeleton.add(times(levels.skeleton_prolongation, c), extended);
  levels.solve_interiors(zero, extended, work);
  check_below("the skeleton's prolongation against P",
              difference(extended, times(levels.prolongation(), c)), 1e-10);

  la::Vector forces_on_functions = times(levels.skeleton_prolongation, sx, true);
  const double size = norm(forces_on_functions);
  levels.coarse->subtract_forces(x, forces_on_functions);
  check_below("the cells' S P against P^T S", norm(forces_on_functions) / size, 1e-10);

  // Each patch, as a direct solve with K on the coarse cells round its vertex.
  la::Vector expected(x.map());
  la::Vector forces(k.rows());
  skeleton.add(sx, forces);
  const Dense all = dense(k);
  for (const Entity &vertex : skeleton.owned_entities)
  {
    if (CoarseGrid::dimension(vertex) > 0)
      continue;
    std::vector<int> rows;
    for (const int i : skeleton.unknowns_in(skeleton.grid.star(vertex)))
      rows.push_back(skeleton.unknowns[i].row);
    for (std::size_t cell = 0; cell < skeleton.owned_cells.size(); ++cell)
      if (skeleton.grid.star(vertex).contains(skeleton.owned_cells[cell]))
        rows.insert(rows.end(), skeleton.interiors[cell].begin(), skeleton.interiors[cell].end());
    la::SparseRows part;
    const la::Map map = la::Map::contiguous(rows.size(), MPI_COMM_SELF);
    la::Vector right_side(map);
    for (std::size_t i = 0; i < rows.size(); ++i)
    {
      right_side[i] = forces[rows[i]];
      for (std::size_t j = 0; j < rows.size(); ++j)
        if (all(rows[i], rows[j]) != 0)
          part.add(j, all(rows[i], rows[j]));
      part.end_row();
    }
    la::Vector solution(map);
    DirectSolver::create(part.to_matrix(map, map))->solve(right_side, solution);
    int next = 0;
    for (const int i : skeleton.unknowns_in(skeleton.grid.star(vertex)))
      expected[i] += solution[next++];
  }
  la::Vector smoothed(x.map());
  VertexPatches(skeleton, levels.schur, false).apply(sx, smoothed);
  check_below("the single-precision patches against direct solves", difference(smoothed, expected),
              1e-4);
}
