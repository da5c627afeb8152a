#pragma once

#include <msxfem/base/input_error.h>
#include <msxfem/contact/contact_solver.h>

#include <optional>

namespace msxfem
{
  /// How the search for an equilibrium ended, with or without contact.
  template <int dim>
  struct BalanceReport
  {
    enum class Outcome
    {
      found,
      broken,       ///< a loaded part is free, or slides or falls away
      not_converged ///< the solver gave up
    };

    Outcome outcome = Outcome::found;

    /// Its iterations are the linear ones.
    SolverReport report = {};

    /// With Body::contact.
    std::optional<ContactReport<dim>> contact = {};

    /// If the loads on a free part do not balance, nothing is solved. These say which part it is:
    /// as text, and as the error to throw where that is the user's fault.
    std::string message = {};
    std::optional<UnbalancedLoads> imbalance = {};

    /// As in Solver.
    double error_energy = 0;

    bool is_found() const { return outcome == Outcome::found; }
  };
} // namespace msxfem
