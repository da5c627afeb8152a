#pragma once

#include "io/output/step_results.h"

#include <msxfem/io/case.h>

namespace msxfem
{
  /// Solves the load steps of a case one after the other, and tells the log. Every member is
  /// collective.
  template <int dim>
  class Stepper
  {
  public:
    virtual ~Stepper() = default;

    /// Solves the next step. Returns whether it converged and another follows.
    bool advance();

    /// Of the step that was solved last or, with contact, of the last that converged.
    virtual Solution<dim> solution() const = 0;

    /// The same with all that is kept of the solver at the end of the run.
    virtual Solution<dim> last_solution() const = 0;

  protected:
    Stepper(const Case<dim> &setup, LinearSystem<dim> &system, Log &log)
        : setup(setup), system(system), log(log)
    {
    }

    /// Returns whether it converged.
    virtual bool solve(const Loads<dim> &loads) = 0;

    const Case<dim> &setup;
    LinearSystem<dim> &system;
    Log &log;

    /// The step that is being solved, or was solved last.
    unsigned int step = 0;
  };

  template <int dim>
  std::unique_ptr<Stepper<dim>> make_linear_stepper(const Case<dim> &setup,
                                                    LinearSystem<dim> &system, Log &log);
  template <int dim>
  std::unique_ptr<Stepper<dim>> make_contact_stepper(const Case<dim> &setup,
                                                     LinearSystem<dim> &system, Log &log);
} // namespace msxfem
