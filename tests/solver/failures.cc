// What goes wrong on one rank, or in a library, is neither hidden nor left to hang.

#include "base/dense.h"
#include "base/mpi.h"
#include "mechanics/system_data.h"
#include "support/problem.h"

#include <msxfem/analysis/openings.h>

#include <dlfcn.h>
#include <dmumps_c.h>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  /// The status with which MUMPS refuses a solve, unless it was factorised with much extra room.
  int cramped_status = 0;
  int n_cramped_solves = 0;

  template <typename Error>
  bool throws(const std::function<void()> &work)
  {
    try
    {
      work();
    }
    catch (const Error &)
    {
      return true;
    }
    return false;
  }

  bool is_last_rank()
  {
    return mpi::rank(MPI_COMM_WORLD) + 1 == mpi::size(MPI_COMM_WORLD);
  }

  template <typename Caught, typename Thrown>
  bool is_shared_as(const Thrown &error)
  {
    const auto work = [&]
    {
      if (is_last_rank())
        throw Thrown(error);
    };
    return throws<Caught>([&] { mpi::share_errors(MPI_COMM_WORLD, work); });
  }
} // namespace

/// Stands between the library and MUMPS, whose estimates cannot be made to fail at will.
extern "C" void dmumps_c(DMUMPS_STRUC_C *id)
{
  static const auto real = reinterpret_cast<void (*)(DMUMPS_STRUC_C *)>(dlsym(RTLD_NEXT, __func__));
  static int room = 0;
  if (id->job == 2)
    room = id->icntl[13];
  real(id);
  if (id->job == 3 && cramped_status != 0 && room < 100)
  {
    id->info[0] = id->infog[0] = cramped_status;
    ++n_cramped_solves;
  }
}

MSXFEM_TEST(mumps_gets_room_to_solve)
{
  for (const int status : {-11, -14})
  {
    cramped_status = status;
    n_cramped_solves = 0;
    Problem<2> problem(cube<2>(0, 1, 8), {}, rock<2>(1, 0));
    const double energy = problem.solve(tension<2>()).strain_energy();
    check("status " + std::to_string(status) + " was met", n_cramped_solves > 0);
    check_below("error of the energy", energy - 0.5, 1e-10);
  }
}

MSXFEM_TEST(an_error_reaches_every_rank)
{
  check("bad input", is_shared_as<InputError>(InputError("bad")));
  check("unbalanced loads", is_shared_as<UnbalancedLoads>(UnbalancedLoads("loose")));
  check("lack of memory", is_shared_as<std::bad_alloc>(std::bad_alloc()));
  check("any other exception", is_shared_as<std::exception>(std::domain_error("odd")));

  // Only one rank's fields fail, and only after the solve.
  bool fails = false;
  Body<2> body = rock<2>(1, 0.25, {2});
  body.normal_stiffness = body.shear_stiffness = [&](const Point<2> &)
  { return fails ? throw std::domain_error("no stiffness") : 1.; };
  Problem<2> problem(cube<2>(0, 1, 8), {fracture<2>({0, 0.1, 1, 0.9})}, body);
  const Displacement<2> solution = problem.solve(tension<2>());
  fails = is_last_rank();
  check("from a field in the openings",
        throws<std::exception>([&] { compute_openings(solution); }));
  check("and in the energy of the joints",
        throws<std::exception>([&] { solution.joint_energy(); }));

  // One coarse cell, in a corner, turns indefinite.
  fails = false;
  problem.wirebasket.allows_updates = true;
  Solver solver(problem.system.matrix(), problem.wirebasket, {});
  LocalChanges changes;
  if (is_last_rank())
    for (Wirebasket::Entry &entry : changes[problem.wirebasket.local_matrices.size() - 1] =
                                        problem.wirebasket.local_matrices.back())
      entry.value *= -1e3;
  check("from an update of the solver", throws<InputError>([&] { solver.update(changes); }));
}

MSXFEM_TEST(cholesky_forgives_only_roundoff)
{
  // The eigenvalues are 2 + excess and -excess, times the unit.
  const auto is_refused = [](const double excess, const double unit)
  {
    Dense matrix(2, 2);
    matrix.values = {unit, unit * (1 + excess), unit * (1 + excess), unit};
    return throws<InputError>([&] { cholesky(matrix); });
  };
  check("a singular matrix is factorised", !is_refused(1e-14, 1) && !is_refused(1e-14, 1e12));
  check("an indefinite one is refused", is_refused(0.05, 1) && is_refused(1, 1e12));
  check("in any units", is_refused(0.05, 1e-12));
}
