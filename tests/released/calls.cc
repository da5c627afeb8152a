// Calls as each release took them, with its types and its order of members. Never change one.

#include "support/test.h"

#include <msxfem/analysis/errors.h>
#include <msxfem/analysis/openings.h>
#include <msxfem/analysis/stress_intensity.h>
#include <msxfem/solver/preconditioner.h>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

MSXFEM_TEST(calls_of_release_1_0)
{
  // A column with a joint: the rock stretches by 1, and the joint opens by 2.
  const Grid<2> grid{{0, 0}, {1, 1}, {8, 8}};
  const Fracture<2> joint{{{0, 0.4}, {1, 0.4}}, "joint", "here", 0., 0.5, 0.5};
  const TwoLevelMesh<2> mesh(FractureNetwork<2>(grid, {joint}), {4, 4}, MPI_COMM_WORLD);
  const EnrichedSpace<2> space(mesh, 0);
  Body<2> body{[](const Point<2> &) { return isotropic_stiffness<2>(1, 0, Plane::stress); },
               nullptr,
               nullptr,
               nullptr,
               {}};
  body.is_fixed[2] = {true, true};
  Loads<2> loads;
  loads.traction[3][1] = [](const Point<2> &) { return 1.; };
  LinearSystem<2> system(space, body, {false, true});
  const Epetra_CrsMatrix &k = system.matrix();
  const Epetra_Vector f = system.right_hand_side(loads);
  Epetra_Vector d(space.map());
  Solver(k).solve(f, d);
  const ErrorMeasure<2> error(system, d);

  const Solver solver(k, system.take_wirebasket(),
                      {Method::cg, CoarseSpace::vertex, Smoother::band, 3, 1e-10, 100, 0});
  double last_error = 1;
  const Solver::Monitor monitor =
      [&](unsigned int, double, const std::function<const Epetra_Vector &()> &iterate)
  { last_error = error(iterate()).relative_l2; };
  const auto [converged, iterations, residual] = solver.solve(f, d, monitor);
  check("the iteration converges", converged && iterations > 0 && residual < 1e-10);
  check_below("its last error", last_error, 1e-8);
  const Epetra_Vector function = solver.basis_function({1, 1, 0}, 0);
  check("P leads from the coarse matrix to K",
        solver.prolongation().DomainMap().SameAs(solver.coarse_matrix().RowMap()) &&
            function.Map().SameAs(k.RowMap()) && solver.n_coarse_unknowns() == 18);

  const Displacement<2> displacement(system, loads, d);
  const auto [moved, stress] = displacement.at({{0.5, 1}})[0];
  check_below("error at the top", std::abs(moved[1] - 3) + std::abs(stress[1][1] - 1), 1e-7);
  const Openings<2> openings = compute_openings(displacement);
  check_below("error of the opening", openings.patches.at(0).middle.opening - 2, 1e-7);
  check("there is no tip", compute_stress_intensity(displacement).empty());
}
