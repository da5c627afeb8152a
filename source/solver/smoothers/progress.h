#pragma once

#include "base/la/vector.h"

#include <msxfem/solver/settings.h>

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

    bool is_open(const double residual) const
    {
      return residual > settings.tolerance * reference && iterations < settings.max_iterations;
    }

    /// Ends an iteration, and returns whether to go on.
    bool count(const double residual, const Iterate &iterate)
    {
      ++iterations;
      if (monitor)
        monitor(iterations, residual / reference, iterate);
      return is_open(residual);
    }

    bool count(const double residual, const la::Vector &solution)
    {
      return count(residual, [&]() -> const la::Vector & { return solution; });
    }
  };
} // namespace msxfem
