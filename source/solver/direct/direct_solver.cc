#include "solver/direct/direct_solver.h"

#include <msxfem/base/input_error.h>

#include <Epetra_Comm.h>

namespace msxfem
{
  namespace
  {
    struct EmptySolver : DirectSolver
    {
      void solve(const Epetra_Vector &, Epetra_Vector &) override {}
      std::size_t n_bytes() const override { return 0; }
    };
  } // namespace

  std::unique_ptr<DirectSolver> DirectSolver::create(const Epetra_CrsMatrix &matrix,
                                                     const Options &options)
  {
    if (matrix.NumGlobalRows() == 0)
      return std::make_unique<EmptySolver>();
    const auto factorise =
        matrix.Comm().NumProc() == 1 ? factorise_with_cholmod : factorise_with_mumps;
    for (const double shift : {0., 1e-13, 1e-11, 1e-9})
      if (auto solver = factorise(matrix, options, shift))
        return solver;
    throw InputError("The matrix is not positive definite.");
  }
} // namespace msxfem
