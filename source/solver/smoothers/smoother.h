#pragma once

#include "solver/coarse/multiscale.h"
#include "solver/smoothers/gmres.h"
#include "solver/smoothers/progress.h"

namespace msxfem
{
  /// What removes the error that the coarse correction leaves, together with the order in which the
  /// two are applied. Every member is collective.
  class TwoLevelSmoother
  {
  public:
    virtual ~TwoLevelSmoother() = default;

    /// Makes a smoother for levels that outlive it, perhaps with parts of that of the levels that
    /// they succeed.
    using Recipe =
        std::function<std::unique_ptr<TwoLevelSmoother>(Multiscale &, TwoLevelSmoother *earlier)>;

    /// For the smoother that the settings name. The recipe keeps what it needs of the wirebasket,
    /// which setting up the levels empties.
    static Recipe choose(const Wirebasket &wirebasket, const SolverSettings &settings);

    /// Improves d, whose residual is r, for as long as `progress` is open. It may change r.
    virtual void iterate(const la::Vector &f, la::Vector &d, la::Vector &r, Progress &progress) = 0;

    /// Applies both levels, as a symmetric approximation of the inverse of K, if they make one.
    virtual void precondition(const la::Vector &residual, la::Vector &correction);

    /// As in SolutionMethod, if there is a preconditioner.
    virtual SolverReport solve_perturbed(const Perturbation &perturbation, const la::Vector &b,
                                         la::Vector &x, double tolerance,
                                         unsigned int max_iterations);

    /// Follows the levels, after their update.
    virtual void update() = 0;

    /// What one application reads on this rank, where that is known.
    virtual std::size_t n_bytes() const { return 0; }
  };

  [[noreturn]] void refuse_to_precondition();
} // namespace msxfem
