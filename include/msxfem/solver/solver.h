#pragma once

#include <msxfem/base/trilinos_wrappers.h>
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
  /// K must be symmetric positive definite, with a unit diagonal for the multiscale methods, and
  /// must outlive the solver. Its rows may have any map. A vector with the same global numbers is
  /// read by those, and any other in the order of K's rows. Every member is collective.
  class Solver
  {
  public:
    /// Called after each iteration. `iterate` gives the current solution, at the cost of an
    /// iteration or more, and must be called on all ranks or none.
    using Monitor = std::function<void(unsigned int iteration, double residual,
                                       const std::function<const Epetra_Vector &()> &iterate)>;

    /// A direct solver, which needs no wirebasket.
    explicit Solver(const Epetra_CrsMatrix &matrix);
    explicit Solver(const dealii::TrilinosWrappers::SparseMatrix &matrix);

    Solver(const Epetra_CrsMatrix &matrix, Wirebasket wirebasket, const SolverSettings &settings);
    Solver(const dealii::TrilinosWrappers::SparseMatrix &matrix, Wirebasket wirebasket,
           const SolverSettings &settings);

    /// A temporary matrix would be gone before the first solve.
    explicit Solver(dealii::TrilinosWrappers::SparseMatrix &&) = delete;
    Solver(dealii::TrilinosWrappers::SparseMatrix &&, Wirebasket, const SolverSettings &) = delete;
    ~Solver();

    /// Follows a change of K's values, in place, that lies within the given coarse cells. Only
    /// those and their neighbours are set up again, and the coarse operator is factorised anew. The
    /// wirebasket must have had `allows_updates`. A direct solver just factorises K again.
    void update(LocalChanges changes);

    /// Overwrites d.
    SolverReport solve(const Epetra_Vector &f, Epetra_Vector &d, const Monitor &monitor = {}) const;
    SolverReport solve(const dealii::TrilinosWrappers::MPI::Vector &f,
                       dealii::TrilinosWrappers::MPI::Vector &d, const Monitor &monitor = {}) const;

    /// The same, but `control` says when to stop, in place of the settings' tolerance and limit.
    /// As with deal.II's solvers, it sees |f - K d|, and a failure throws its NoConvergence.
    SolverReport solve(const dealii::TrilinosWrappers::MPI::Vector &f,
                       dealii::TrilinosWrappers::MPI::Vector &d,
                       dealii::SolverControl &control) const;

    /// Applies the symmetric two-level preconditioner of the method `cg`.
    void precondition(const Epetra_Vector &residual, Epetra_Vector &correction) const;
    void precondition(const dealii::TrilinosWrappers::MPI::Vector &residual,
                      dealii::TrilinosWrappers::MPI::Vector &correction) const;

    /// The same under the name by which deal.II's Krylov solvers call a preconditioner.
    void vmult(dealii::TrilinosWrappers::MPI::Vector &dst,
               const dealii::TrilinosWrappers::MPI::Vector &src) const
    {
      precondition(src, dst);
    }

    /// With the method `ms`: an estimate of e . K e, where e is the error of the last solve.
    /// Otherwise zero.
    double error_energy() const;

    /// Zero for a direct solver, which has none of what follows either.
    int n_coarse_unknowns() const;

    /// P. The restriction is its transpose.
    const Epetra_CrsMatrix &prolongation() const;
    dealii::TrilinosWrappers::SparseMatrix copy_prolongation() const;

    /// P^T K P.
    const Epetra_CrsMatrix &coarse_matrix() const;
    dealii::TrilinosWrappers::SparseMatrix copy_coarse_matrix() const;

    /// The column of P for one component of a coarse vertex, whose indices count coarse grid lines.
    Epetra_Vector basis_function(const std::array<int, 3> &vertex, int component) const;
    void basis_function(const std::array<int, 3> &vertex, int component,
                        dealii::TrilinosWrappers::MPI::Vector &function) const;

    /// The bytes of factors and matrices that one iteration with the patch smoother reads.
    double bytes_per_iteration() const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace msxfem
