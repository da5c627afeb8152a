#pragma once

#include "base/mpi.h"
#include "evolution/model.h"
#include "evolution/run_state.h"
#include "simulation/system_study.h"

#include <msxfem/io/case.h>
#include <msxfem/step_result.h>

namespace msxfem
{
  /// What the processes of a simulation share. Every member is collective.
  template <int dim>
  struct Run
  {
    /// Refuses keys that do not go together, and a mesh that cannot fit.
    Run(Case<dim> given, MPI_Comm communicator, std::ostream &out, std::ostream &errors);

    /// Cuts the mesh for these fractures and assembles it, and says what it finds.
    void make_model(const std::vector<Fracture<dim>> &fractures, Body<dim> body);

    /// How much the log says of a solve.
    enum class Voice
    {
      full,
      quiet
    };

    /// Solves the model as it stands, and returns whether that found an equilibrium.
    bool solve(Voice voice);

    const Case<dim> setup;
    MPI_Comm communicator;
    Log log;

    RunState<dim> state;

    /// The load step that is being solved, or was solved last. Zero is the in-situ state.
    unsigned int step_in_hand = 0;

    std::optional<Model<dim>> model;
    std::optional<Ending> ending;

    /// Of the last solve, and of the one whose state the results show, if any.
    BalanceReport<dim> last;
    std::optional<BalanceReport<dim>> shown;

    SolverRecord<dim> record;
    SystemStudy<dim> study;
  };
} // namespace msxfem
