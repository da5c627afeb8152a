#pragma once

#include "solver/direct/direct_solver.h"

#include <msxfem/mesh/wirebasket.h>

class Ifpack_Preconditioner;

namespace msxfem
{
  /// Symmetric Gauss-Seidel on all unknowns, and an exact solve on the *band*: the unknowns of all
  /// enriched nodes. The band's factorisation spans the ranks.
  class BandSmoother
  {
  public:
    /// Collective.
    BandSmoother(const Epetra_CrsMatrix &matrix, const std::vector<Wirebasket::Label> &labels);
    ~BandSmoother();

    /// Each adds its correction for a residual to x. Collective.
    void sweep(const Epetra_Vector &residual, Epetra_Vector &x) const;
    void solve_band(const Epetra_Vector &residual, Epetra_Vector &x) const;

  private:
    std::unique_ptr<Ifpack_Preconditioner> gauss_seidel;
    std::vector<int> rows;
    std::unique_ptr<Epetra_Map> map;
    std::unique_ptr<DirectSolver> band;
  };
} // namespace msxfem
