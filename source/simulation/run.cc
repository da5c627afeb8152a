#include "simulation/run.h"

#include "io/output/log/contact_log.h"
#include "simulation/checks/case_checks.h"
#include "simulation/checks/memory_check.h"
#include "simulation/checks/void_checks.h"

namespace msxfem
{
  template <int dim>
  Run<dim>::Run(Case<dim> given, MPI_Comm communicator, std::ostream &out, std::ostream &errors)
      : setup(std::move(given)), communicator(communicator), log(out, errors, communicator),
        study(setup, log, record)
  {
    for (const std::string &warning : setup.warnings)
      log.warn(warning);
    refuse_bad_combinations(setup);
    check_memory(setup, communicator);
    log_box(setup.grid, log);
  }

  template <int dim>
  void Run<dim>::make_model(const std::vector<Fracture<dim>> &fractures, Body<dim> body)
  {
    log.begin("geometry", "cutting the mesh");
    const FractureNetwork<dim> network(setup.grid, fractures, setup.voids);
    check_probes(setup, network);
    typename Model<dim>::Settings settings{setup.solver, setup.tip_radius,
                                           setup.assemble_with_fe_values, setup.tip_enrichment,
                                           bool(setup.growth.toughness)};
    settings.begin = [this](const char *phase, const char *activity)
    { log.begin(phase, activity); };
    settings.check = [this](const EnrichedSpace<dim> &space)
    {
      const FractureNetwork<dim> &cut = space.mesh().network();
      log.say("Fractures: " + std::to_string(cut.n_in_box()) + " in the box");
      log_unknowns(space.n_unknowns(), mpi::size(communicator), log);
      if (resolved(setup.tip_enrichment, cut) == TipEnrichment::asymptotic)
        log.say("Tip functions: asymptotic");
      warn_of_voids(setup, space, log);
      check_basis_functions(setup, space.data());
      check_memory(setup, space, log);
    };
    model.emplace(TwoLevelMesh<dim>(network, setup.coarsening_ratio, communicator), std::move(body),
                  std::move(settings));

    const LinearSystem<dim> &system = model->system();
    log.begin("assembly", "looking for loose blocks");
    log.transfer("assembly", "solver_setup", system.seconds_for_local_matrices());
    if (system.n_free_blocks() > 0)
      log.say("Free blocks: " + std::to_string(system.n_free_blocks()));
    if (setup.upscaling.sides == UpscalingSides::none)
      report_wedges(system, log);
  }

  template <int dim>
  bool Run<dim>::solve(const Voice voice)
  {
    // The history is that of the last solve, but Newton's steps through load steps are few enough
    // to keep them all.
    if (!setup.body.contact || setup.growth.toughness)
      record.history = {};
    unsigned int iterations = state.iterations;
    double seconds_setting_up = 0;
    SolveMonitors monitors;
    monitors.right_hand_side = [&](const la::Vector &f) { study.begin_solve(model->system(), f); };
    monitors.set_up = [&](const SolutionMethod &method)
    {
      if (method.levels())
        log.say("Coarse unknowns: " + std::to_string(method.n_coarse_unknowns()));
    };
    monitors.iteration = [&](const unsigned int number, const double residual, const auto &iterate)
    {
      record.history.add(number, residual, log);
      study.follow(iterate);
    };
    monitors.newton_step = [&](const NewtonStep &step)
    {
      seconds_setting_up += step.seconds_setting_up;
      record.history.add(iterations += step.linear_iterations, step.residual, log);
      record.history.add_columns({{"step", step_in_hand}, {"nonlinear_iteration", step.number}});
      if (voice == Voice::full)
        log.say(describe(step));
      else
        log.set_progress(describe(step).substr(2));
    };

    last = model->solve(monitors);
    study.end_solve();
    state.iterations += last.report.iterations;
    if (last.contact)
    {
      state.newton_steps += last.contact->newton_steps;
      log.transfer("solver_iterations", "solver_setup", seconds_setting_up);
    }
    return last.is_found();
  }

  template struct Run<2>;
  template struct Run<3>;
} // namespace msxfem
