#pragma once

#include "solver/direct/direct_solver.h"
#include "solver/methods/method.h"
#include "solver/smoothers/gmres.h"

namespace msxfem
{
  /// A factorisation of the fine system, with iterative refinement.
  class DirectMethod : public SolutionMethod
  {
  public:
    DirectMethod(const la::Matrix &matrix, const SolverSettings &settings)
        : SolutionMethod(matrix, settings), factor(DirectSolver::create(matrix))
    {
    }

    SolverReport solve_perturbed(const Perturbation &perturbation, const la::Vector &b,
                                 la::Vector &x, const double tolerance) override
    {
      return gmres.solve(
          matrix, perturbation, [&](la::Vector &z, const la::Vector &r) { factor->solve(r, z); }, b,
          x, tolerance, settings.max_iterations);
    }

    void update(LocalChanges) override
    {
      factor.reset();
      factor = DirectSolver::create(matrix);
    }

  private:
    Outcome run(const la::Vector &f, la::Vector &d, Progress &progress) const override
    {
      la::Vector correction(f.map());
      la::Vector r(f);
      d = 0;

      // Each solve is an iteration to a control only.
      const auto is_open = [&](const unsigned int n_solves)
      {
        if (!progress.control)
          return n_solves < 4 && norm(r) > settings.tolerance * norm(f);
        progress.iterations = n_solves;
        return progress.is_open(norm(r));
      };
      for (unsigned int n_solves = 0; is_open(n_solves); ++n_solves)
      {
        factor->solve(r, correction);
        d.add(1, correction);
        matrix.residual(r, d, f);
      }
      // Double precision allows no less than this.
      return {norm(r), norm(r) <= 1e-14 * norm(d)};
    }

    std::unique_ptr<DirectSolver> factor;
    Gmres gmres;
  };
} // namespace msxfem
