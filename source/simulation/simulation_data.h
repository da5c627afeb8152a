#pragma once

#include "simulation/processes/process.h"

#include <msxfem/simulation.h>

namespace msxfem
{
  template <int dim>
  struct Simulation<dim>::Implementation
  {
    /// Null streams stand for silence.
    Implementation(Case<dim> setup, MPI_Comm communicator, std::ostream *out, std::ostream *errors);

    /// Makes the model, and solves the in-situ state.
    void start(const std::vector<Fracture<dim>> &fractures);

    bool advance();

    std::ostream nowhere{nullptr};
    Run<dim> run;

    /// In the order in which they are asked for a step.
    std::vector<std::unique_ptr<Process<dim>>> processes;
    std::optional<StepResult<dim>> result;

  private:
    bool take_step(Process<dim> &process);
    void make_result();
  };
} // namespace msxfem
