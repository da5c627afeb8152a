#include "simulation/resumption.h"

#include "io/output/number_text.h"
#include "simulation/simulation_data.h"

namespace msxfem
{
  namespace
  {
    /// Whether the energy is the checkpoint's, or differs as a later release may make it differ.
    template <int dim>
    bool has_come_back(Run<dim> &run, const Checkpoint<dim> &checkpoint)
    {
      const double expected = checkpoint.strain_energy;
      const double change =
          std::abs(run.model->displacement().strain_energy() - expected) / (expected + 1e-300);

      // Solving again takes the cohesion from faces that opened late in the last solve.
      const bool has_contact = bool(run.setup.body.contact);
      const double slack = has_contact ? 1e-2
                           : run.setup.solver.method == Method::ms
                               ? 0
                               : 100 * run.setup.solver.tolerance;
      if (change <= std::max(1e-4, slack))
        return true;
      if (!checkpoint.is_of_release_1_1 ||
          !(has_contact || checkpoint.has_same_files || change < 0.05))
        return false;
      run.log.warn(
          "The checkpoint is of release 1.1, whose rigid faces gave way and whose loads were "
          "sampled in each cell. The strain energy of its state differs by " +
          rounded(100 * change) + "% now, and the traces that have grown are kept.");
      return true;
    }
  } // namespace

  template <int dim>
  Checkpoint<dim> checkpoint_of(const Simulation<dim> &simulation)
  {
    Run<dim> &run = simulation.data().run;
    const std::optional<StepResult<dim>> &result = simulation.data().result;
    if (!result || result->ending)
      throw std::logic_error("A checkpoint is of a step that others may follow.");
    FaceMemory<dim> faces = run.model->equilibrium().record();
    std::map<int, mpi::Message> outgoing;
    for (const PatchMemory<dim> &patch : std::exchange(faces.patches, {}))
      if (run.model->system().data().space.mesh.owns(patch.cell))
        outgoing[0].write(patch);
    for (auto &[sender, message] : mpi::exchange(std::move(outgoing), run.communicator))
      while (!message.at_end())
        faces.patches.push_back(message.template read<PatchMemory<dim>>());
    return {run.state, std::move(faces), result->strain_energy};
  }

  template <int dim>
  bool resume_from(const Checkpoint<dim> &checkpoint, Simulation<dim> &simulation)
  {
    Run<dim> &run = simulation.data().run;
    if (run.model)
      throw std::logic_error("A Simulation can be resumed only before its first step.");
    const RunState<dim> &state = checkpoint.state;
    const bool grows = bool(run.setup.growth.toughness);
    if (!checkpoint.has_same_files)
      run.log.warn(checkpoint.place +
                   ": a checkpoint of release 1.1 does not record what the input "
                   "files held. If one has changed since, set " +
                   how_to_start_again(run.setup));
    run.log.say("Going on from " +
                (grows ? "growth step " + std::to_string(state.growth.n_steps) + " in " : "") +
                (state.load_cases.empty() ? "load step " : "load case ") +
                std::to_string(state.load_step) + ", by the checkpoint");

    if constexpr (dim == 2)
      simulation.data().start(grows && !run.setup.in_situ ? state.growth.fractures
                                                          : run.setup.fractures);
    else
      simulation.data().start(run.setup.fractures);
    run.state = state;
    run.step_in_hand = state.load_step;
    for (const auto &process : simulation.data().processes)
      process->resume();
    run.model->equilibrium().restore(checkpoint.faces);
    if (!run.ending && run.solve(Run<dim>::Voice::quiet) && has_come_back(run, checkpoint))
    {
      // That solve was only for the displacement.
      run.model->equilibrium().restore(checkpoint.faces);
      run.state = state;
      run.shown = run.last;
      run.record.history = {};
      return true;
    }

    if (grows && run.last.outcome == BalanceReport<dim>::Outcome::not_converged)
      throw InputError(checkpoint.place +
                       ": the solver did not converge on the state of this checkpoint, and left a "
                       "residual of " +
                       rounded(run.last.report.residual) + ". Raise Solver/Max iterations.");
    if (grows)
      throw InputError(checkpoint.place +
                       ": the state of this checkpoint does not come back, so a file of the case "
                       "has changed. Set " +
                       how_to_start_again(run.setup));
    run.log.say("That state does not come back, so this run starts from the beginning.");
    run.model.reset();
    run.ending.reset();
    run.shown.reset();
    run.state = {};
    run.step_in_hand = 0;
    run.record.history = {};
    return false;
  }

  template Checkpoint<2> checkpoint_of(const Simulation<2> &);
  template Checkpoint<3> checkpoint_of(const Simulation<3> &);
  template bool resume_from(const Checkpoint<2> &, Simulation<2> &);
  template bool resume_from(const Checkpoint<3> &, Simulation<3> &);
} // namespace msxfem
