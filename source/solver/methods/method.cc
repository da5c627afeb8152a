#include "solver/methods/method.h"

#include "solver/methods/direct_method.h"
#include "solver/methods/single_solve.h"
#include "solver/methods/two_level_iteration.h"

#include <cmath>

namespace msxfem
{
  std::unique_ptr<SolutionMethod> SolutionMethod::create(const la::Matrix &matrix,
                                                         Wirebasket wirebasket,
                                                         const SolverSettings &settings,
                                                         SolutionMethod *earlier)
  {
    if (settings.method == Method::direct)
      return std::make_unique<DirectMethod>(matrix, settings);
    if (settings.method == Method::ms)
      return std::make_unique<SingleSolve>(matrix, std::move(wirebasket), settings,
                                           dynamic_cast<SingleSolve *>(earlier));
    return std::make_unique<TwoLevelIteration>(matrix, std::move(wirebasket), settings,
                                               dynamic_cast<TwoLevelIteration *>(earlier));
  }

  SolverReport SolutionMethod::solve(const la::Vector &f, la::Vector &d,
                                     const Progress::Monitor &monitor, const bool has_guess) const
  {
    Progress progress{settings, monitor, norm(f), has_guess};
    if (progress.reference == 0)
    {
      last_error_energy = 0;
      d = 0;
      return {true, 0, 0};
    }
    const Outcome outcome = run(f, d, progress);
    last_error_energy = outcome.error_energy;
    const double residual = outcome.residual / progress.reference;
    return {std::isfinite(residual) && (outcome.is_final || residual <= settings.tolerance),
            progress.iterations, residual};
  }

  SolverReport SolutionMethod::solve(const la::Vector &f, la::Vector &d,
                                     dealii::SolverControl &control) const
  {
    const Progress::Monitor none;
    Progress progress{settings, none, norm(f)};
    progress.control = &control;
    d = 0;
    last_error_energy = 0;
    const bool is_open = progress.is_open(progress.reference);
    if (progress.reference == 0)
      return {true, 0, 0};
    double residual = progress.reference;
    if (is_open)
    {
      const Outcome outcome = run(f, d, progress);
      last_error_energy = outcome.error_energy;
      residual = outcome.residual;

      // The first guess may leave nothing to iterate on.
      progress.iterations = std::max(progress.iterations, 1U);
      progress.is_open(residual);
    }
    return {progress.verdict == dealii::SolverControl::success && std::isfinite(residual),
            progress.iterations, residual / progress.reference};
  }

  int SolutionMethod::n_coarse_unknowns() const
  {
    return levels() ? levels()->basis->map.total_size() : 0;
  }

  void SolutionMethod::precondition(const la::Vector &, la::Vector &) const
  {
    refuse_to_precondition();
  }

  SolverReport SolutionMethod::solve_perturbed(const Perturbation &, const la::Vector &,
                                               la::Vector &, double)
  {
    refuse_to_precondition();
  }
} // namespace msxfem
