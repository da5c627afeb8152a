#include "base/mpi.h"
#include "io/output/run_output.h"
#include "simulation/checks/memory_check.h"
#include "simulation/checks/void_checks.h"
#include "simulation/growth_run.h"
#include "simulation/stages.h"
#include "simulation/stepper.h"
#include "simulation/upscaling_run.h"
#include "space/node_enrichment.h"

#include <msxfem/simulation.h>

namespace msxfem
{
  template <int dim>
  bool simulate(const Case<dim> &setup, MPI_Comm communicator, std::ostream &out,
                std::ostream &errors)
  {
    Log log(out, errors, communicator);
    for (const std::string &warning : setup.warnings)
      log.warn(warning);
    check_case(setup, communicator);
    log_box(setup.grid, log);
    if (setup.upscaling.sides != UpscalingSides::none)
      return simulate_upscaling(setup, communicator, log);
    if (setup.growth.toughness)
      return simulate_growth(setup, communicator, log);
    RunOutput<dim> output(setup, log, communicator);

    log.begin("geometry", "cutting the mesh");
    const FractureNetwork<dim> network = network_of(setup);
    const TwoLevelMesh<dim> mesh(network, setup.coarsening_ratio, communicator);
    const EnrichedSpace<dim> space(mesh, setup.tip_radius, setup.tip_enrichment);
    log.say("Fractures: " + std::to_string(network.n_in_box()) + " in the box");
    log_unknowns(space.n_unknowns(), mpi::size(communicator), log);
    if (resolved(setup.tip_enrichment, network) == TipEnrichment::asymptotic)
      log.say("Tip functions: asymptotic");
    warn_of_voids(setup, space, log);
    check_memory(setup, space, log);

    log.begin("assembly", "assembling");
    LinearSystem<dim> system(
        space, setup.body, {setup.assemble_with_fe_values, setup.solver.method != Method::direct});
    if (system.n_free_blocks() > 0)
      log.say("Free blocks: " + std::to_string(system.n_free_blocks()));
    report_wedges(system, log);

    auto stepper = (setup.body.contact ? make_contact_stepper<dim>
                                       : make_linear_stepper<dim>)(setup, system, log);
    while (stepper->advance())
      output.write_step(analyse(setup, system, stepper->solution(), log));

    // The solver's memory goes to the last analysis.
    Solution<dim> solution = std::exchange(stepper, nullptr)->last_solution();
    const StepResults<dim> last = analyse(setup, system, std::move(solution), log);
    warn_of_limits(last, log);
    output.finish(last);
    return last.solution.report.converged;
  }

  template bool simulate(const Case<2> &, MPI_Comm, std::ostream &, std::ostream &);
  template bool simulate(const Case<3> &, MPI_Comm, std::ostream &, std::ostream &);
} // namespace msxfem
