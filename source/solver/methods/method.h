#pragma once

#include "base/la/matrix.h"
#include "solver/smoothers/perturbation.h"
#include "solver/smoothers/progress.h"

#include <msxfem/solver/solver.h>

namespace msxfem
{
  class Multiscale;

  /// One way to solve K d = f. Every member is collective.
  class SolutionMethod
  {
  public:
    virtual ~SolutionMethod() = default;

    /// The method that the settings name. It takes what the wirebasket inherits away from
    /// `earlier`, which must have had the same settings.
    static std::unique_ptr<SolutionMethod> create(const la::Matrix &matrix, Wirebasket wirebasket,
                                                  const SolverSettings &settings,
                                                  SolutionMethod *earlier = nullptr);

    /// Overwrites d. With `has_guess` an iteration starts from it, and it must hold the prescribed
    /// values.
    SolverReport solve(const la::Vector &f, la::Vector &d, const Progress::Monitor &monitor = {},
                       bool has_guess = false) const;

    /// Overwrites d, and goes on for as long as the control says and the method can. Only the
    /// control's success counts as converged.
    SolverReport solve(const la::Vector &f, la::Vector &d, dealii::SolverControl &control) const;

    /// Applies a symmetric approximation of the inverse of K, if the method has one.
    virtual void precondition(const la::Vector &residual, la::Vector &correction) const;

    /// Solves (K + E) x = b by GMRES, until |b - (K + E) x| is at most `tolerance`. The report's
    /// residual is that over |b|. Every call must have the same rows of E.
    virtual SolverReport solve_perturbed(const Perturbation &perturbation, const la::Vector &b,
                                         la::Vector &x, double tolerance);

    /// Follows a change of the matrix's values in these coarse cells.
    virtual void update(LocalChanges changes) = 0;

    /// Null for a method without a coarse space.
    virtual Multiscale *levels() const { return nullptr; }

    int n_coarse_unknowns() const;

    /// As in Solver.
    double error_energy() const { return last_error_energy; }

    /// What one iteration reads on this rank, besides the levels.
    virtual std::size_t n_bytes() const { return 0; }

  protected:
    SolutionMethod(la::Matrix matrix, const SolverSettings &settings)
        : matrix(std::move(matrix)), settings(settings)
    {
    }

    struct Outcome
    {
      /// |f - K d|.
      double residual;

      /// Whether the result counts as converged whatever the tolerance.
      bool is_final;

      double error_energy = 0;
    };

    /// For an f that is not zero.
    virtual Outcome run(const la::Vector &f, la::Vector &d, Progress &progress) const = 0;

    la::Matrix matrix;
    SolverSettings settings;

  private:
    mutable double last_error_energy = 0;
  };
} // namespace msxfem
