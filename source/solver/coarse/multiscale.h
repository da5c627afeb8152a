#pragma once

#include "solver/coarse/coarse_operator.h"
#include "solver/direct/direct_solver.h"
#include "solver/skeleton/interiors.h"

namespace msxfem
{
  /// The prolongation P, the coarse operator P^T K P and its factorisation.
  ///
  /// Inside a coarse cell a basis function is the harmonic extension of its values on the skeleton.
  /// So P^T K P is also the product of P's rows on the skeleton with the Schur complement, and the
  /// other rows are computed only when they are asked for.
  class Multiscale
  {
  public:
    /// Collective.
    Multiscale(const Epetra_CrsMatrix &matrix, Wirebasket &wirebasket,
               const SolverSettings &settings);

    /// All of P. Collective.
    const Epetra_CrsMatrix &prolongation();

    /// x += P (P^T K P)^-1 P^T r, with either all of P or its rows on the skeleton. Collective.
    void correct(const Epetra_CrsMatrix &p, const Epetra_Vector &residual, Epetra_Vector &x) const;

    /// The same on the skeleton for the residual that x leaves, r - S x. Collective.
    void complete(const Epetra_Vector &residual, Epetra_Vector &x) const;

    /// The prescribed values, carried from constrained vertices along the skeleton. Collective.
    void lift(const Epetra_Vector &f, Epetra_Vector &d) const;

    /// Solves for the interiors, with the skeleton's values as they are in d. `r` is work space.
    void solve_interiors(const Epetra_Vector &f, Epetra_Vector &d, Epetra_Vector &r) const;

    const Epetra_CrsMatrix &matrix;
    Skeleton skeleton;
    SchurComplement schur;
    Interiors interiors;
    std::unique_ptr<CoarseBasis> basis;
    std::unique_ptr<Epetra_CrsMatrix> skeleton_prolongation;
    std::unique_ptr<CoarseOperator> coarse;
    std::unique_ptr<DirectSolver> coarse_solver;

  private:
    void add_coarse_solution(const Epetra_CrsMatrix &p, const Epetra_Vector &coarse_residual,
                             Epetra_Vector &x) const;

    std::unique_ptr<Epetra_CrsMatrix> full_prolongation;
  };
} // namespace msxfem
