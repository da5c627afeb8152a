#pragma once

#include "solver/methods/method.h"
#include "solver/smoothers/smoother.h"

namespace msxfem
{
  /// `ims` and `cg`: coarse corrections and a smoother, until the tolerance is met.
  class TwoLevelIteration : public SolutionMethod
  {
  public:
    TwoLevelIteration(const la::Matrix &matrix, Wirebasket wirebasket,
                      const SolverSettings &settings, TwoLevelIteration *earlier);

    void precondition(const la::Vector &residual, la::Vector &correction) const override
    {
      smoother->precondition(residual, correction);
    }

    SolverReport solve_perturbed(const Perturbation &perturbation, const la::Vector &b,
                                 la::Vector &x, const double tolerance) override
    {
      return smoother->solve_perturbed(perturbation, b, x, tolerance, settings.max_iterations);
    }

    void update(LocalChanges changes) override
    {
      multiscale->update(std::move(changes));
      smoother->update();
    }

    Multiscale *levels() const override { return multiscale.get(); }
    std::size_t n_bytes() const override { return smoother->n_bytes(); }

  private:
    Outcome run(const la::Vector &f, la::Vector &d, Progress &progress) const override;

    std::unique_ptr<Multiscale> multiscale;
    std::unique_ptr<TwoLevelSmoother> smoother;
  };
} // namespace msxfem
