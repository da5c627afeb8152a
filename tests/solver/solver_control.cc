// deal.II's SolverControl in place of the settings. deal.II computes the residuals here.

#include "support/problem.h"

#include <deal.II/lac/solver_control.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  template <int dim>
  void check_controls(const std::string &name, const Fracture<dim> &crack, SolverSettings settings)
  {
    // These settings alone would stop at once.
    settings.tolerance = 0.5;
    settings.max_iterations = 1;
    Problem<dim> problem(cube<dim>(0, 1, dim == 2 ? 24 : 6), {crack},
                         rock<dim>(1e6, 0.25, {2 * dim - 2}), {dim == 2 ? 4 : 2});
    const TrilinosWrappers::SparseMatrix k = problem.system.copy_matrix();
    TrilinosWrappers::MPI::Vector f;
    problem.system.right_hand_side(tension<dim>(), f);
    TrilinosWrappers::MPI::Vector d(f);
    TrilinosWrappers::MPI::Vector r(f);
    const double size = f.l2_norm();
    const Solver solver(k, problem.wirebasket, settings);

    const auto is_told = [&](const SolverControl &control)
    {
      return std::abs(k.residual(r, d, f) - control.last_value()) <=
             0.01 * control.last_value() + 1e-13 * size;
    };
    const auto succeeds = [&](SolverControl &control)
    {
      control.enable_history_data();
      const SolverReport report = solver.solve(f, d, control);
      return report.converged && report.iterations == control.last_step() && is_told(control) &&
             std::abs(control.initial_value() / size - 1) < 1e-12;
    };
    const auto fails_in = [&](const unsigned int step, SolverControl &&control)
    {
      try
      {
        solver.solve(f, d, control);
        return false;
      }
      catch (const SolverControl::NoConvergence &failure)
      {
        return failure.last_step == step && failure.last_residual == control.last_value() &&
               is_told(control);
      }
    };

    const bool is_single = settings.method == Method::ms;
    IterationNumberControl counted(is_single ? 1 : 3, 0);
    check(name + "a number of iterations",
          succeeds(counted) && counted.last_step() == counted.max_steps());
    SolverControl idle(10, 2 * size);
    check(name + "nothing to do", succeeds(idle) && idle.last_step() == 0 && d.l2_norm() == 0);
    if (is_single)
      return check(name + "one solve misses a tolerance",
                   fails_in(1, SolverControl(10, 1e-10 * size)));
    SolverControl tight(1000, 1e-10 * size);
    ReductionControl loose(1000, 0, 1e-4);
    check(name + "a tolerance", succeeds(tight) && tight.last_value() <= 1e-10 * size &&
                                    tight.get_history_data().size() == tight.last_step() + 1);
    check(name + "a reduction, met in the last step only",
          succeeds(loose) && loose.last_value() <= 1e-4 * size &&
              loose.get_history_data()[loose.last_step() - 1] > 1e-4 * size);
    check(name + "too few steps throw", fails_in(2, SolverControl(2, 1e-20 * size)));
    check(name + "so does a tolerance below roundoff",
          fails_in(80, SolverControl(80, 1e-20 * size)));
  }
} // namespace

MSXFEM_TEST(a_solver_control_decides)
{
  const Fracture<2> crack = fracture<2>({0.2, 0.4, 0.7, 0.55});
  check_controls("direct, ", crack, {Method::direct});
  check_controls("ms, ", crack, {Method::ms});
  check_controls("ims, ", crack, {Method::ims, CoarseSpace::vertex});
  check_controls("cg with band, ", crack, {Method::cg, CoarseSpace::vertex});
  check_controls("cg with patches, ", crack, {Method::cg});
  check_controls("cg in 3D, ", fracture<3>({-1, -1, 0.4, 0.4, -1, 0.45, 0.4, 2, 0.45, -1, 2, 0.4}),
                 {Method::cg});
}
