// Step 2: the prolongation P, the Galerkin operator, a basis function, and the iteration.

#include <msxfem/analysis/errors.h>
#include <msxfem/io/write_fields.h>
#include <msxfem/solver/solver.h>

#include <deal.II/base/mpi.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <iostream>

using namespace dealii;
using namespace msxfem;

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize session(argc, argv, 1);
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) != 0)
    std::cout.setstate(std::ios::failbit);
  std::cout.precision(3);

  // Two fractures in 40 x 40 fine cells, which make 5 x 5 coarse cells. The south side is clamped
  // and the north side pulled. Sides are numbered west, east, south, north.
  const Grid<2> grid{{0, 0}, {10, 10}, {40, 40}};
  const FractureNetwork<2> network(grid, {{{{1.3, 4.4}, {6.9, 5.3}}}, {{{5.1, 7.6}, {8.8, 6.7}}}});
  const TwoLevelMesh<2> mesh(network, {8, 8}, MPI_COMM_WORLD);
  const EnrichedSpace<2> space(mesh);
  Body<2> body;
  body.stiffness = [](const Point<2> &) { return isotropic_stiffness<2>(1e10, 0.2); };
  body.is_fixed[2] = {true, true};
  Loads<2> loads;
  loads.traction[3][1] = [](const Point<2> &) { return 1e6; };
  LinearSystem<2> system(space, body);

  // The system comes as deal.II's Trilinos matrices and vectors. Its direct solution is the
  // yardstick.
  const TrilinosWrappers::SparseMatrix k = system.copy_matrix();
  TrilinosWrappers::MPI::Vector f;
  system.right_hand_side(loads, f);
  TrilinosWrappers::MPI::Vector d(f);
  Solver(k).solve(f, d);
  const ErrorMeasure<2> error(system, d);

  // The wirebasket says which unknowns lie on which coarse vertex, edge and cell. From it, the
  // solver builds P and P^T K P. The vertex space is the published one.
  const Wirebasket wirebasket = system.take_wirebasket();
  const Solver once(k, wirebasket, {Method::ms, CoarseSpace::vertex});
  const TrilinosWrappers::SparseMatrix p = once.copy_prolongation();
  const TrilinosWrappers::SparseMatrix coarse = once.copy_coarse_matrix();

  // The solver sums its coarse matrix from small dense products, one for each coarse cell.
  // deal.II's sparse products must give the same.
  TrilinosWrappers::SparseMatrix kp, galerkin;
  k.mmult(kp, p);
  p.Tmmult(galerkin, kp);
  double defect = 0;
  for (const auto row : galerkin.locally_owned_range_indices())
    for (auto entry = galerkin.begin(row); entry != galerkin.end(row); ++entry)
      defect = std::max(defect, std::abs(entry->value() - coarse.el(row, entry->column())));
  defect = Utilities::MPI::max(defect, MPI_COMM_WORLD) / coarse.linfty_norm();
  std::cout << "P is " << p.m() << " x " << p.n() << '\n'
            << "coarse matrix against P^T K P: " << defect << '\n';

  // A column of P is a displacement field: here the y function of the coarse vertex at (4, 4).
  write_fields(Displacement<2>(system, once.basis_function({2, 2, 0}, 1)), "output", "basis");

  // One coarse solve gives an approximation.
  once.solve(f, d);
  std::cout << "error of one multiscale solve: " << error(d).relative_l2 << '\n';

  // Alternating it with smoothing removes the rest. The monitor may ask for the current iterate.
  const auto monitor = [&](const unsigned int iteration, const double residual, const auto &iterate)
  {
    if (iteration <= 3 || iteration % 20 == 0)
      std::cout << "  iteration " << iteration << ": residual " << residual << ", error "
                << error(iterate()).relative_l2 << '\n';
  };
  const SolverReport two_stage =
      Solver(k, wirebasket, {Method::ims, CoarseSpace::vertex}).solve(f, d, monitor);
  const double two_stage_error = error(d).relative_l2;
  std::cout << "ims: " << two_stage.iterations << " iterations, error " << two_stage_error << '\n';

  // The default settings take conjugate gradients and the adaptive coarse space.
  const SolverReport cg = Solver(k, wirebasket, {}).solve(f, d);
  const double cg_error = error(d).relative_l2;
  std::cout << "cg: " << cg.iterations << " iterations, error " << cg_error << '\n';

  return defect < 1e-10 && two_stage_error < 1e-5 && cg_error < 1e-5 ? 0 : 1;
}
