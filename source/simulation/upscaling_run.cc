#include "simulation/upscaling_run.h"

#include "base/mpi.h"
#include "evolution/upscaling/load_cases.h"
#include "io/output/fields.h"
#include "io/output/run_output.h"
#include "io/output/stiffness_report.h"
#include "simulation/checks/memory_check.h"
#include "simulation/checks/void_checks.h"
#include "simulation/stages.h"
#include "simulation/stepper.h"

namespace msxfem
{
  namespace
  {
    /// The case whose load steps are the load cases.
    template <int dim>
    Case<dim> as_load_steps(Case<dim> setup, const LoadCases<dim> &cases, Log &log)
    {
      bool has_pressure = false;
      for (Fracture<dim> &fracture : setup.fractures)
        has_pressure |= std::exchange(fracture.pressure, std::nullopt).value_or(0) != 0;
      if (has_pressure)
        log.warn("Fractures/File: its pressures have no effect with Upscaling/Sides.");
      has_pressure = false;
      for (Cavity<dim> &cavity : setup.voids.cavities)
        has_pressure |= std::exchange(cavity.pressure, std::nullopt).value_or(0) != 0;
      if (has_pressure)
        log.warn("Cavities/File: its pressures have no effect with Upscaling/Sides.");
      setup.body = cases.prepare(setup.body);
      setup.n_steps = cases.size;
      setup.loads = cases.loads(cases.size - 1);
      setup.loads_at = [cases](const double t)
      { return cases.loads(std::lround(t * cases.size) - 1); };
      return setup;
    }

    /// Returns the solution of the last case.
    template <int dim>
    Solution<dim> solve_load_cases(const Case<dim> &steps, LinearSystem<dim> &system,
                                   LoadCases<dim> &cases, Log &log)
    {
      const auto stepper = make_linear_stepper(steps, system, log);
      for (int k = 0;; ++k)
      {
        log.say("Load case " + component_names(dim)[k]);
        stepper->advance();
        const bool is_last = k + 1 == cases.size;
        Solution<dim> solution = is_last ? stepper->last_solution() : stepper->solution();
        log.begin("analysis", "averaging stress and strain");
        cases.add(k, solution.displacement,
                  {solution.report.converged, solution.iterations, solution.report.residual});
        if (is_last)
          return solution;
      }
    }
  } // namespace

  template <int dim>
  bool simulate_upscaling(const Case<dim> &setup, MPI_Comm communicator, Log &log)
  {
    LoadCases<dim> cases(setup.grid, setup.upscaling);
    const Case<dim> steps = as_load_steps(setup, cases, log);
    RunOutput<dim> output(setup, log, communicator);

    log.begin("geometry", "cutting the mesh");
    const FractureNetwork<dim> network = network_of(steps);
    const TwoLevelMesh<dim> mesh(network, steps.coarsening_ratio, communicator);
    const EnrichedSpace<dim> space(mesh, steps.tip_radius, steps.tip_enrichment);
    log.say("Fractures: " + std::to_string(network.n_in_box()) + " in the box");
    log_unknowns(space.n_unknowns(), mpi::size(communicator), log);
    warn_of_voids(steps, space, log);
    check_memory(steps, space, log);

    log.begin("assembly", "assembling");
    LinearSystem<dim> system(
        space, steps.body, {steps.assemble_with_fe_values, steps.solver.method != Method::direct});
    cases.check_balance(system);

    Solution<dim> solution = solve_load_cases(steps, system, cases, log);
    const EffectiveStiffness<dim> effective = cases.result();
    solution.step = 1;
    solution.report = effective.report;
    const StepResults<dim> last = analyse(setup, system, std::move(solution), log);
    warn_of_idle_fractures(last, log);
    log_stiffness(effective, log);
    output.add_to_summary("effective", stiffness_json(effective, setup.upscaling.sides));
    output.finish(last);
    return effective.report.converged;
  }

  template bool simulate_upscaling(const Case<2> &, MPI_Comm, Log &);
  template bool simulate_upscaling(const Case<3> &, MPI_Comm, Log &);
} // namespace msxfem
