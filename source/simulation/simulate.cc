#include "io/output/run_output.h"
#include "simulation/resumption.h"
#include "simulation/simulation_data.h"

namespace msxfem
{
  template <int dim>
  bool simulate(const Case<dim> &setup, MPI_Comm communicator, std::ostream &log,
                std::ostream &warnings)
  {
    Simulation<dim> simulation(setup, communicator, log, warnings);
    Run<dim> &run = simulation.data().run;
    RunOutput<dim> output(setup, run.log, communicator);

    if (auto checkpoint = output.find_checkpoint();
        checkpoint && resume_from(*checkpoint, simulation))
      output.resume(std::move(checkpoint->table));
    while (simulation.advance())
      output.write_step(simulation.result(), [&] { return checkpoint_of(simulation); });
    output.finish(simulation.result(), run.record);
    return simulation.result().report.converged;
  }

  template bool simulate(const Case<2> &, MPI_Comm, std::ostream &, std::ostream &);
  template bool simulate(const Case<3> &, MPI_Comm, std::ostream &, std::ostream &);
} // namespace msxfem
