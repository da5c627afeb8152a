#include "black_box/layered_block.h"
#include "support/test.h"

#include <msxfem/base/input_error.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_gmres.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  using Data = MultiscalePreconditioner::AdditionalData;
  using ParallelVector = TrilinosWrappers::MPI::Vector;

  /// A block's system, both whole on each rank and divided among the ranks.
  struct System
  {
    explicit System(LayeredBlock given) : block(std::move(given)), n(block.unknowns.size())
    {
      DynamicSparsityPattern couplings(n);
      for (const ElementMatrix &cell : block.cells)
        for (const int i : cell.unknowns)
          for (const int j : cell.unknowns)
            couplings.add(i, j);
      pattern.copy_from(couplings);
      whole_matrix.reinit(pattern);
      for (const ElementMatrix &cell : block.cells)
      {
        const double *value = cell.values.data();
        for (const int i : cell.unknowns)
          for (const int j : cell.unknowns)
          {
            whole_matrix.add(i, j, block.is_clamped(i) || block.is_clamped(j) ? i == j : *value);
            ++value;
          }
      }
      whole_load.reinit(n);
      for (int i = 0; i < n; ++i)
        whole_load[i] = block.load(i);

      owned = Utilities::MPI::create_evenly_distributed_partitioning(MPI_COMM_WORLD, n);
      matrix.reinit(owned, owned, whole_matrix, MPI_COMM_WORLD, 0.);
      load.reinit(owned, MPI_COMM_WORLD);
      for (const auto i : owned)
      {
        load[i] = whole_load[i];
        data.unknowns.push_back(block.unknowns[i]);
      }
      load.compress(VectorOperation::insert);
    }

    /// Deals elements to the ranks, with no regard to their rows.
    static std::vector<ElementMatrix> dealt(const std::vector<ElementMatrix> &elements)
    {
      std::vector<ElementMatrix> mine;
      for (std::size_t e = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD); e < elements.size();
           e += Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD))
        mine.push_back(elements[e]);
      return mine;
    }

    Vector<double> direct_solution() const
    {
      Vector<double> solution = whole_load;
      SparseDirectUMFPACK().solve(whole_matrix, solution);
      return solution;
    }

    template <typename AnyVector>
    double error(const AnyVector &found, const Vector<double> &expected) const
    {
      double most = 0;
      for (const auto i : owned)
        most = std::max(most, std::abs(found[i] - expected[i]));
      return Utilities::MPI::max(most, MPI_COMM_WORLD) / expected.linfty_norm();
    }

    LayeredBlock block;
    int n;
    SparsityPattern pattern;
    SparseMatrix<double> whole_matrix;
    Vector<double> whole_load;

    IndexSet owned;
    TrilinosWrappers::SparseMatrix matrix;
    ParallelVector load;
    Data data;
  };

  LayeredBlock cracked_block(const int dim)
  {
    return dim == 2 ? LayeredBlock({43, 40, 0}, {5, 13, 16, 27, 35}, 29)
                    : LayeredBlock({9, 8, 6}, {2, 5}, 6);
  }

  template <typename Krylov, typename Matrix, typename AnyVector>
  void check_krylov(const std::string &name, const System &system, const Matrix &matrix,
                    const AnyVector &load, const Data &data)
  {
    MultiscalePreconditioner preconditioner;
    preconditioner.initialize(matrix, data);
    SolverControl control(200, 1e-10 * load.l2_norm());
    AnyVector solution(load);
    solution = 0;
    typename Krylov::AdditionalData options;
    if constexpr (std::is_same_v<Krylov, SolverGMRES<AnyVector>>)
      options.right_preconditioning = true;
    Krylov(control, options).solve(matrix, solution, load, preconditioner);
    check_within(name + ", iterations", control.last_step(), 3, 70);
    check_below(name + ", error", system.error(solution, system.direct_solution()), 1e-7);
  }
} // namespace

MSXFEM_TEST(black_box_in_krylov_solvers)
{
  const System system(cracked_block(2));
  check_krylov<SolverCG<ParallelVector>>("CG, Trilinos", system, system.matrix, system.load,
                                         system.data);
  check_krylov<SolverGMRES<ParallelVector>>("GMRES, Trilinos", system, system.matrix, system.load,
                                            system.data);
  Data whole;
  whole.unknowns = system.block.unknowns;
  check_krylov<SolverCG<Vector<double>>>("CG, serial", system, system.whole_matrix,
                                         system.whole_load, whole);
}

MSXFEM_TEST(black_box_is_symmetric)
{
  System system(cracked_block(2));
  ParallelVector x(system.load), y(x), image_of_x(x), image_of_y(x);
  for (const auto i : system.owned)
  {
    x[i] = system.block.is_clamped(i) ? 0 : std::sin(i);
    y[i] = system.block.is_clamped(i) ? 0 : std::cos(1. * i * i);
  }
  x.compress(VectorOperation::insert);
  y.compress(VectorOperation::insert);
  for (const CoarseSpace space : {CoarseSpace::vertex, CoarseSpace::adaptive})
  {
    system.data.settings.coarse_space = space;
    MultiscalePreconditioner preconditioner;
    preconditioner.initialize(system.matrix, system.data);
    preconditioner.vmult(image_of_x, x);
    preconditioner.vmult(image_of_y, y);
    check("positive", x * image_of_x > 0 && y * image_of_y > 0);
    check_below("asymmetry",
                (x * image_of_y - y * image_of_x) / std::sqrt(x * image_of_x * (y * image_of_y)),
                1e-6);
  }
}

MSXFEM_TEST(black_box_with_local_matrices)
{
  for (const int dim : {2, 3})
  {
    System system(cracked_block(dim));
    system.data.settings.tolerance = 1e-9;
    MultiscalePreconditioner solver;
    solver.initialize(system.matrix, system.data);
    const double n_without = solver.n_coarse_unknowns();
    system.data.local_matrices = System::dealt(system.block.cells);
    solver.initialize(system.matrix, system.data);

    ParallelVector solution(system.load), residual(system.load);
    const SolverReport report = solver.solve(system.load, solution);
    const std::string name = std::to_string(dim) + "D, ";
    check_below(name + "coarse unknowns over the fallback's",
                solver.n_coarse_unknowns() / n_without, 0.6);
    check_within(name + "iterations", report.iterations, 3, 55);
    check_below(name + "true residual",
                system.matrix.residual(residual, solution, system.load) / system.load.l2_norm(),
                1e-9);
    check_below(name + "error", system.error(solution, system.direct_solution()), 1e-6);
  }
}

// A rod across the layers stretches as they do, so one multiscale solve is exact.
MSXFEM_TEST(black_box_with_edge_matrices)
{
  for (const int dim : {2, 3})
  {
    System system(LayeredBlock({9, 17, dim == 2 ? 0 : 6}, {}, 0));
    Vector<double> exact(system.n);
    for (int i = 0; i < system.n; ++i)
      exact[i] = system.block.solution_without_cracks(i);
    const auto error_of_solve = [](const System &one, const Vector<double> &expected)
    {
      MultiscalePreconditioner solver;
      solver.initialize(one.matrix, one.data);
      ParallelVector solution(one.load);
      solver.solve(one.load, solution);
      return one.error(solution, expected);
    };
    const std::string name = std::to_string(dim) + "D, error ";
    system.data.settings = {Method::ms, CoarseSpace::vertex};
    check_within(name + "with linear edges", error_of_solve(system, exact), 0.05, 1);
    system.data.edge_matrices = System::dealt(system.block.rods_and_membranes);
    check_below(name + "with rods", error_of_solve(system, exact), 1e-10);

    System cracked(cracked_block(dim));
    cracked.data.settings = {Method::cg, CoarseSpace::vertex};
    cracked.data.edge_matrices = System::dealt(cracked.block.rods_and_membranes);
    check_below(name + "of cg with cut rods", error_of_solve(cracked, cracked.direct_solution()),
                1e-5);
  }
}

MSXFEM_TEST(black_box_keeps_its_limit)
{
  System system(cracked_block(2));
  system.data.settings.method = Method::ims;
  system.data.settings.tolerance = 1e-3;
  MultiscalePreconditioner solver;
  solver.initialize(system.matrix, system.data);
  ParallelVector solution(system.load), residual(system.load);
  unsigned int n_above = 0;
  const SolverReport report = solver.solve(
      system.load, solution, [&](unsigned int, const double rest) { n_above += rest > 1e-3; });
  check("ims stops at the first iteration within the tolerance",
        report.converged && report.iterations == n_above + 1);
  check_below("true residual",
              system.matrix.residual(residual, solution, system.load) / system.load.l2_norm(),
              1e-3);

  system.data.settings.max_iterations = report.iterations - 1;
  solver.initialize(system.matrix, system.data);
  const SolverReport cut_short = solver.solve(system.load, solution);
  check("and at the limit", !cut_short.converged && cut_short.iterations == report.iterations - 1);
}

MSXFEM_TEST(black_box_refusals)
{
  const System system(LayeredBlock({150, 9, 0}, {4}, 20));
  const bool is_last = system.owned.is_element(system.n - 1);

  // The last rank alone makes the mistake, and all must hear of it.
  const auto check_refusal = [&](const std::string &words, const std::function<void(Data &)> &spoil)
  {
    Data data = system.data;
    if (is_last)
      spoil(data);
    std::string message;
    try
    {
      MultiscalePreconditioner().initialize(system.matrix, data);
    }
    catch (const InputError &error)
    {
      message = error.what();
    }
    check("refused with \"" + words + '"', message.find(words) != std::string::npos);
  };
  check_refusal("one for each of its rows", [](Data &data) { data.unknowns.pop_back(); });
  check_refusal("is not finite", [](Data &data) { data.unknowns[0].position[0] = NAN; });
  check_refusal("The component", [](Data &data) { data.unknowns[0].component = 3; });
  check_refusal("The scale", [](Data &data) { data.unknowns[0].scale = 0; });
  check_refusal("coarsening ratio", [](Data &data) { data.coarsening_ratio[0] = 500; });
  check_refusal("node spacings away",
                [](Data &data)
                {
                  for (UnknownLabel &label : data.unknowns)
                    if (label.position[0] == 1)
                      label.position[0] = 150;
                });
  check_refusal("local_matrices[0]", [](Data &data) { data.local_matrices = {{{-1}, {1.}}}; });
  check_refusal("do not sum to K",
                [&](Data &data)
                {
                  data.local_matrices = system.block.cells;
                  data.local_matrices.pop_back();
                });
}
