#pragma once

#include "io/checkpoint/checkpoint.h"
#include "simulation/processes/process.h"

#include <msxfem/simulation.h>

namespace msxfem
{
  template <int dim>
  struct Simulation<dim>::Implementation
  {
    /// Null streams stand for silence.
    Implementation(Case<dim> setup, MPI_Comm communicator, std::ostream *out, std::ostream *errors);

    bool advance();

    /// Only that of rank 0 has the faces.
    Checkpoint<dim> checkpoint();

    /// Returns false, and stays at the start, if its state does not come back and nothing that has
    /// grown would be lost.
    bool resume(const Checkpoint<dim> &checkpoint);

    std::ostream nowhere{nullptr};
    Run<dim> run;
    std::optional<StepResult<dim>> result;

  private:
    /// Makes the model, and solves the in-situ state.
    void start(const std::vector<Fracture<dim>> &fractures);

    bool take_step(Process<dim> &process);
    void make_result();

    /// Whether the energy is the checkpoint's, or differs as a later release may make it differ.
    bool has_come_back(const Checkpoint<dim> &checkpoint);

    /// In the order in which they are asked for a step.
    std::vector<std::unique_ptr<Process<dim>>> processes;
  };
} // namespace msxfem
