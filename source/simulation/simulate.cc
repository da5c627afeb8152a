#include "io/output/run_output.h"
#include "simulation/simulation_data.h"

namespace msxfem
{
  template <int dim>
  bool simulate(const Case<dim> &setup, MPI_Comm communicator, std::ostream &log,
                std::ostream &warnings)
  {
    Simulation<dim> simulation(setup, communicator, log, warnings);
    auto &inside = simulation.data();
    RunOutput<dim> output(setup, inside.run.log, communicator);

    if (auto checkpoint = output.find_checkpoint(); checkpoint && inside.resume(*checkpoint))
      output.resume(std::move(checkpoint->table));
    while (simulation.advance())
      output.write_step(simulation.result(), [&] { return inside.checkpoint(); });
    output.finish(simulation.result(), inside.run.record);
    return simulation.result().report.converged;
  }

  template bool simulate(const Case<2> &, MPI_Comm, std::ostream &, std::ostream &);
  template bool simulate(const Case<3> &, MPI_Comm, std::ostream &, std::ostream &);
} // namespace msxfem
