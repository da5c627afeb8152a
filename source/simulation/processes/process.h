#pragma once

#include "simulation/run.h"

namespace msxfem
{
  /// One kind of step: it changes the run's model, and the simulation's loop solves that. Every
  /// member is collective.
  template <int dim>
  class Process
  {
  public:
    virtual ~Process() = default;

    /// Before the model is made: lets the process change the body.
    virtual void prepare(Body<dim> &) const {}

    /// Changes the model for a step. Returns false if this process has none to take now.
    virtual bool begin_step() = 0;

    /// After an equilibrium was found: returns true if it has changed the model for another try.
    virtual bool revise() { return false; }

    /// Takes the last solve, found or not, as the end of the step, and sets the run's ending if no
    /// step can follow. Returns whether the step counts.
    virtual bool end_step() = 0;

    /// Brings a new model to where the run's state says it was.
    virtual void resume() {}

    /// Adds its part to a result, and tells the log what is to say at the end of the run.
    virtual void report(StepResult<dim> &) {}

    virtual typename Run<dim>::Voice voice() const { return Run<dim>::Voice::full; }
  };

  /// Loads/Steps, of which there may be one.
  template <int dim>
  std::unique_ptr<Process<dim>> make_load_steps(Run<dim> &run);

  /// The load cases of an effective stiffness.
  template <int dim>
  std::unique_ptr<Process<dim>> make_upscaling(Run<dim> &run);

  std::unique_ptr<Process<2>> make_growth(Run<2> &run);

  /// Ends a run whose last solve failed, with its last state in balance, and says why.
  template <int dim>
  void end_in_last_balance(Run<dim> &run, bool has_grown);

  /// Says how a linear solve ended, or how the faces lie.
  template <int dim>
  void log_solve(Run<dim> &run);
} // namespace msxfem
