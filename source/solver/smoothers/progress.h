#pragma once

#include "base/la/vector.h"

#include <msxfem/solver/settings.h>

#include <deal.II/lac/solver_control.h>

#include <functional>

namespace msxfem
{
  /// Counts the iterations of one solve, and decides when they end.
  struct Progress
  {
    /// Gives the current solution. Collective.
    using Iterate = std::function<const la::Vector &()>;
    using Monitor = std::function<void(unsigned int iteration, double residual, const Iterate &)>;

    const SolverSettings &settings;
    const Monitor &monitor;

    /// |f|.
    double reference;

    /// Whether the solution vector holds a guess to start from.
    bool has_guess = false;

    unsigned int iterations = 0;

    /// If there is one, it decides in place of the settings. It hears of each iteration once.
    dealii::SolverControl *control = nullptr;
    unsigned int n_checks = 0;
    dealii::SolverControl::State verdict = dealii::SolverControl::iterate;

    bool is_open(double residual);

    /// Ends an iteration, and returns whether to go on. If not, ask is_open() with the true
    /// residual.
    bool count(double residual, const Iterate &iterate);

    bool count(const double residual, const la::Vector &solution)
    {
      return count(residual, [&]() -> const la::Vector & { return solution; });
    }
  };
} // namespace msxfem
