// Matrices of the user's own: assembled on EnrichedDoFs, in deal.II's wrappers, or on any map.

#include "support/problem.h"

#include <msxfem/analysis/errors.h>
#include <msxfem/geometry/random_network.h>
#include <msxfem/xfem/enriched_dofs.h>

#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <Epetra_MpiComm.h>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  using TrilinosVector = TrilinosWrappers::MPI::Vector;

  /// Elasticity, with springs along the last axis that bed the rock, under a force along that axis.
  template <int dim>
  struct UserForm
  {
    struct Terms
    {
      double bedding = 0;
      double force = 0;
      double skew = 0;
      bool forgets_a_cell = false;
    };

    UserForm(const EnrichedSpace<dim> &space, const Body<dim> &body, const Terms &terms = {})
        : dofs(space), local_matrices(dofs)
    {
      dofs.reinit(matrix);
      dofs.reinit(forces);
      const FEValuesExtractors::Vector u(0);
      for (const auto &cell : dofs.dof_handler().active_cell_iterators())
      {
        if (!cell->is_locally_owned())
          continue;
        FEValues<dim> values(cell->get_fe(), dofs.quadrature(cell),
                             update_values | update_gradients | update_JxW_values);
        values.reinit(cell);
        const unsigned int n = values.dofs_per_cell;
        const auto stiffness = body.stiffness(space.mesh().grid().to_user(cell->center()));
        FullMatrix<double> part(n, n);
        Vector<double> load(n);
        std::vector<SymmetricTensor<2, dim>> strains(n);
        std::vector<double> lifts(n);
        for (const unsigned int q : values.quadrature_point_indices())
        {
          for (unsigned int i = 0; i < n; ++i)
          {
            strains[i] = values[u].symmetric_gradient(i, q);
            lifts[i] = values[u].value(i, q)[dim - 1];
          }
          for (unsigned int i = 0; i < n; ++i)
          {
            const SymmetricTensor<2, dim> stress = stiffness * strains[i];
            for (unsigned int j = 0; j < n; ++j)
              part(i, j) +=
                  values.JxW(q) * (stress * strains[j] + terms.bedding * lifts[i] * lifts[j] +
                                   terms.skew * lifts[i] * strains[j][0][0]);
            load(i) += values.JxW(q) * terms.force * lifts[i];
          }
        }
        std::vector<types::global_dof_index> indices(n);
        cell->get_dof_indices(indices);
        dofs.constraints().distribute_local_to_global(part, load, indices, matrix, forces);
        if (!terms.forgets_a_cell || cell->vertex(0).norm() > 0)
          local_matrices.add(cell, part, indices);
      }
      matrix.compress(VectorOperation::add);
      forces.compress(VectorOperation::add);
    }

    LinearSystem<dim> system(const Body<dim> &body) const
    {
      return {dofs, body, matrix, local_matrices};
    }

    EnrichedDoFs<dim> dofs;
    LocalMatrices<dim> local_matrices;
    TrilinosWrappers::SparseMatrix matrix;
    TrilinosVector forces;
  };

  template <int dim>
  void check_same_iterations(const int n, const std::vector<Fracture<dim>> &fractures)
  {
    Body<dim> body = rock<dim>(1, 0.2, {2, 3});
    body.stiffness = [](const Point<dim> &x) {
      return isotropic_stiffness<dim>(std::exp(2 * std::sin(11 * x[0]) * std::cos(7 * x[1])), 0.2);
    };
    const Loads<dim> loads =
        prescribed<dim>([](const Point<dim> &x) { return x[1] * Tensor<1, dim>(x); });
    Problem<dim> ours(cube<dim>(0, 1, n), fractures, body, {dim == 2 ? 6 : 2});
    const UserForm<dim> form(ours.space, body);
    LinearSystem<dim> system = form.system(body);
    const Wirebasket wirebasket = system.take_wirebasket();
    const TrilinosVector f = system.right_hand_side(form.dofs, form.forces, loads);
    TrilinosVector d(f);
    for (const auto &[name, settings] :
         {std::pair("adaptive", SolverSettings{}),
          {"vertex", SolverSettings{Method::cg, CoarseSpace::vertex}},
          {"ims", SolverSettings{Method::ims, CoarseSpace::adaptive}}})
    {
      const double energy = ours.solve(loads, settings).strain_energy();
      const Solver solver(system.matrix(), wirebasket, settings);
      const SolverReport report = solver.solve(f, d);
      check(std::to_string(dim) + "D, " + name + ": the same iterations and energy",
            report.converged && report.iterations == ours.report.iterations &&
                report.iterations > 3 &&
                std::abs(Displacement<dim>(system, loads, d).strain_energy() / energy - 1) < 1e-8);
    }
  }

  /// Entry (i, i) is 4, and its neighbours are -1. Row i has the global number `name(i)`.
  template <typename Number>
  double error_on_map(const std::function<Number(int)> &name, const Number base,
                      const bool has_own_vectors)
  {
    constexpr int n = 12;
    const Epetra_MpiComm comm(MPI_COMM_WORLD);
    std::vector<int> own;
    std::vector<Number> names;
    std::vector<Number> other_names;
    for (int i = 0; i < n; ++i)
    {
      if (const int row = (5 * i) % n; row % comm.NumProc() == comm.MyPID())
        names.push_back(name(own.emplace_back(row)));
      if (i * comm.NumProc() / n == comm.MyPID())
        other_names.push_back(name(i));
    }
    const Epetra_Map rows(Number(-1), names.size(), names.data(), base, comm);
    const Epetra_Map other(Number(-1), other_names.size(), other_names.data(), base, comm);
    const Epetra_Map &vectors = has_own_vectors ? other : rows;
    Epetra_CrsMatrix matrix(Copy, rows, 3);
    for (const int i : own)
      for (int j = std::max(i - 1, 0); j < std::min(i + 2, n); ++j)
      {
        const double value = i == j ? 4 : -1;
        const Number column = name(j);
        matrix.InsertGlobalValues(name(i), 1, &value, &column);
      }
    matrix.FillComplete(vectors, vectors);

    // The solution is 1, 2, 3 and so on.
    Epetra_Vector f(vectors);
    Epetra_Vector d(vectors);
    for (int i = 0; i < n; ++i)
      if (vectors.MyGID(name(i)))
        f[vectors.LID(name(i))] = 2 * (i + 1) + (i == n - 1 ? n + 1 : 0);
    double error = Solver(matrix).solve(f, d).converged ? 0 : 1;
    for (int i = 0; i < n; ++i)
      if (vectors.MyGID(name(i)))
        error += std::abs(d[vectors.LID(name(i))] - (i + 1));
    return error;
  }
} // namespace

MSXFEM_TEST(a_users_matrix_takes_our_iterations)
{
  // With a loose block, and a fracture that leaves a node of a held side free.
  std::vector<Fracture<2>> traces =
      random_network<2>({0, 0}, {1, 1}, {{12, 0, 0, 90, 0, {}, 0.15, 0.35, 0}}, 3);
  traces.push_back(fracture<2>({0.6, 0.4, 0.8, 0.45, 0.7, 0.63, 0.6, 0.4}));
  traces.push_back(fracture<2>({0.1, 0, 0.2, 0.004, 0.4, 0.003}));
  check_same_iterations<2>(36, traces);
  check_same_iterations<3>(6, {fracture<3>({-1, -1, 0.3, 0.6, -1, 0.5, 0.6, 2, 0.5, -1, 2, 0.3})});
}

MSXFEM_TEST(a_users_terms_may_hold_the_rock)
{
  // Both blocks sink by force over bedding, and may still drift sideways.
  const Body<2> body = rock<2>(1, 0.3);
  const Problem<2> problem(cube<2>(0, 1, 8), {fracture<2>({0, 0.3, 1, 0.6})}, body);
  const UserForm<2> form(problem.space, body, {0.5, -2});
  LinearSystem<2> system = form.system(body);
  const TrilinosVector f = system.right_hand_side(form.dofs, form.forces);
  TrilinosVector d(f);
  check("converged", Solver(system.matrix(), system.take_wirebasket(), {}).solve(f, d).converged);
  check_below("error of the settlement",
              Displacement<2>(system, {}, d)
                  .distance_to(
                      [](const Point<2> &) {
                        return Tensor<1, 2>({0, -4});
                      }),
              1e-6);

  const auto is_refused = [](const std::string &part, const std::function<void()> &work)
  { return refusal(work).find(part) != std::string::npos; };
  check("without the bedding, the force is refused",
        is_refused("do not balance",
                   [&]
                   {
                     const UserForm<2> loose(problem.space, body, {0, -2});
                     loose.system(body).right_hand_side(loose.dofs, loose.forces);
                   }));
  check("an unsymmetric matrix is refused",
        is_refused("not symmetric",
                   [&] {
                     UserForm<2>(problem.space, body, {1, 0, 0.1}).system(body);
                   }));
  check("a missing local matrix is refused",
        is_refused("do not sum to the matrix at the node (0",
                   [&] {
                     UserForm<2>(problem.space, body, {1, 0, 0, true}).system(body);
                   }));
  check("a matrix of the unknowns is refused",
        is_refused("does not fit the DoFs",
                   [&] { LinearSystem<2>(form.dofs, body, system.copy_matrix()); }));
  check("and so is a vector of them",
        is_refused("does not fit the DoFs", [&] { system.right_hand_side(form.dofs, f); }));
}

MSXFEM_TEST(every_call_takes_the_wrappers)
{
  // A bar with a fracture along the load stretches as if it were whole.
  Body<2> body = rock<2>(2, 0);
  body.is_fixed[0][0] = body.is_fixed[2][1] = true;
  Problem<2> problem(cube<2>(0, 1, 16), {fracture<2>({0.4, 0, 0.4, 1})}, body);
  Loads<2> loads;
  loads.traction[3][1] = constant<2>(1);
  const auto stretch = [](const Point<2> &x) { return Tensor<1, 2>({0, x[1] / 2}); };
  const TrilinosWrappers::SparseMatrix k = problem.system.copy_matrix();
  TrilinosVector f;
  problem.system.right_hand_side(loads, f);
  TrilinosVector d(problem.space.locally_owned_unknowns(), MPI_COMM_WORLD);
  Solver(k).solve(f, d);
  check_below("direct: error", Displacement<2>(problem.system, loads, d).distance_to(stretch),
              1e-10);

  const ErrorMeasure<2> error(problem.system, d);
  const Solver solver(k, problem.wirebasket, {});
  solver.solve(f, d);
  check_below("multiscale: error", error(d).relative_l2, 1e-7);
  d = 0;
  SolverControl control(30, 1e-10 * f.l2_norm());
  SolverCG<TrilinosVector>(control).solve(k, d, f, solver);
  check_below("in SolverCG: error", error(d).relative_l2, 1e-7);

  const TrilinosWrappers::SparseMatrix p = solver.copy_prolongation();
  TrilinosWrappers::SparseMatrix kp;
  TrilinosWrappers::SparseMatrix galerkin;
  k.mmult(kp, p);
  p.Tmmult(galerkin, kp);
  TrilinosVector x(p.locally_owned_domain_indices(), MPI_COMM_WORLD);
  for (const auto i : x.locally_owned_elements())
    x[i] = std::sin(1. + i);
  x.compress(VectorOperation::insert);
  TrilinosVector y(x);
  TrilinosVector difference(x);
  galerkin.vmult(y, x);
  check_below("the coarse matrix against deal.II's P^T K P",
              solver.copy_coarse_matrix().residual(difference, x, y) / y.l2_norm(), 1e-10);

  TrilinosVector function;
  solver.basis_function({3, 2, 0}, 1, function);
  check_below("a basis function at its vertex, less one",
              Displacement<2>(problem.system, function).at({{0.75, 0.5}})[0].displacement[1] - 1,
              1e-10);
}

MSXFEM_TEST(any_map_will_do)
{
  check_below("shuffled rows", error_on_map<int>([](const int i) { return i; }, 0, false), 1e-12);
  check_below("counted from one", error_on_map<int>([](const int i) { return i + 1; }, 1, false),
              1e-12);
  check_below("with gaps", error_on_map<int>([](const int i) { return 500 - 7 * i; }, 0, false),
              1e-12);
  check_below("vectors on another map", error_on_map<int>([](const int i) { return i; }, 0, true),
              1e-12);
  check_below("64-bit numbers",
              error_on_map<long long>([](const int i) { return (1LL << 40) + 3LL * i; }, 0, true),
              1e-12);
}
