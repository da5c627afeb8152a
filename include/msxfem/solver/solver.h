#pragma once

#include <msxfem/mesh/wirebasket.h>
#include <msxfem/solver/settings.h>

#include <Epetra_CrsMatrix.h>
#include <Epetra_Vector.h>

#include <memory>

namespace msxfem
{
  struct SolverReport
  {
    /// Whether the tolerance was met. One multiscale solve has none, and always counts.
    bool converged = false;
    unsigned int iterations = 0;

    /// |f - K d| / |f|, computed from the solution.
    double residual = 0;
  };

  /// Solves K d = f by any of the methods. One set-up serves any number of right-hand sides.
  /// K must be symmetric positive definite with a unit diagonal, and must outlive the solver.
  /// Every member is collective.
  class Solver
  {
  public:
    /// Called after each iteration. `iterate` gives the current solution, at the cost of an
    /// iteration or more, and must be called on all ranks or none.
    using Monitor = std::function<void(unsigned int iteration, double residual,
                                       const std::function<const Epetra_Vector &()> &iterate)>;

    /// A direct solver, which needs no wirebasket.
    explicit Solver(const Epetra_CrsMatrix &matrix);

    Solver(const Epetra_CrsMatrix &matrix, Wirebasket wirebasket, const SolverSettings &settings);
    ~Solver();

    /// Overwrites d.
    SolverReport solve(const Epetra_Vector &f, Epetra_Vector &d, const Monitor &monitor = {}) const;

    /// Applies the symmetric two-level preconditioner of the method `cg`.
    void precondition(const Epetra_Vector &residual, Epetra_Vector &correction) const;

    /// Zero for a direct solver, which has none of what follows either.
    int n_coarse_unknowns() const;

    /// P. The restriction is its transpose.
    const Epetra_CrsMatrix &prolongation() const;

    /// P^T K P.
    const Epetra_CrsMatrix &coarse_matrix() const;

    /// The column of P for one component of a coarse vertex, whose indices count coarse grid lines.
    Epetra_Vector basis_function(const std::array<int, 3> &vertex, int component) const;

    /// The bytes of factors and matrices that one iteration with the patch smoother reads.
    double bytes_per_iteration() const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace msxfem
