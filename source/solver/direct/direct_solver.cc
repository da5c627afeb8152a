#include "solver/direct/direct_solver.h"

#include "base/mpi.h"

#include <msxfem/base/input_error.h>

namespace msxfem
{
  namespace
  {
    struct EmptySolver : DirectSolver
    {
      void solve(const la::Vector &, la::Vector &) override {}
      std::size_t n_bytes() const override { return 0; }
    };
  } // namespace

  std::unique_ptr<DirectSolver> DirectSolver::create(const la::Matrix &matrix,
                                                     const Options &options)
  {
    if (matrix.rows().total_size() == 0)
      return std::make_unique<EmptySolver>();
    const auto factorise =
        mpi::size(matrix.communicator()) == 1 ? factorise_with_cholmod : factorise_with_mumps;
    for (const double shift : {0., 1e-13, 1e-11, 1e-9})
      if (auto solver = factorise(matrix, options, shift))
        return solver;
    throw InputError("The matrix is not positive definite.");
  }
} // namespace msxfem
