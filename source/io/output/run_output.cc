#include "io/output/run_output.h"

#include "base/mpi.h"
#include "io/output/earlier_results.h"
#include "io/output/fields.h"
#include "io/output/line_table.h"
#include "io/output/network_file.h"
#include "io/output/system_export.h"
#include "mechanics/system_data.h"

namespace msxfem
{
  template <int dim>
  RunOutput<dim>::RunOutput(const Case<dim> &setup, Log &log, MPI_Comm communicator)
      : setup(setup), log(log), folder(setup.output.directory, communicator),
        series(setup, communicator)
  {
    if (series.has_many() && series.directory() != setup.output.directory)
      log.say("The earlier results stay until this run ends, and its steps wait in " +
              series.directory());
  }

  template <int dim>
  void RunOutput<dim>::write_step(const StepResults<dim> &step)
  {
    log.begin("output", "writing");
    series.add(step);
  }

  template <int dim>
  void RunOutput<dim>::summarise(const StepResults<dim> &step)
  {
    const SpaceData<dim> &space = step.system.data().space;
    summary.add_box(setup.grid);
    summary.add_unknowns(space.counts, step.solution.n_coarse_unknowns);
    const auto &contact = step.solution.contact;
    summary.add_solver(setup.solver, step.solution.report,
                       contact ? contact->total_newton_steps : 0, step.error_estimate);
    summary.add("steps", Json::object({{"count", setup.n_steps}, {"last", step.solution.step}}));
    if (contact)
      summary.add_contact(contact->shares, contact->failure);
    if (step.solution.errors)
      summary.add_errors(*step.solution.errors);
    summary.add_fractures(space.network(), step.system.n_free_blocks(), step.openings);
    if (!setup.drawn_sets.empty())
      summary.add("network", drawn_network_json(setup));
    summary.add("strain_energy", step.strain_energy);
    summary.add_reactions<dim>(step.reactions);
    std::vector<StressMeasures<dim>> measures;
    measures.reserve(step.probes.size());
    for (std::size_t i = 0; i < step.probes.size(); ++i)
      measures.push_back(stress_measures(step.solution.displacement, setup.output.probes[i],
                                         step.probes[i].stress));
    summary.add_probes(setup.output.probes, step.probes, measures);
    for (const auto &[name, value] : additions)
      summary.add(name, value);
    summary.add_tips(space.network(), step.tips);
  }

  template <int dim>
  void RunOutput<dim>::export_system(const StepResults<dim> &step)
  {
    write_matrix(step.system.data().matrix, folder, "K.mtx");
    write_vector(step.solution.exported->f, folder, "f.mtx");
    write_vector(step.solution.exported->d, folder, "d.mtx");
    write_unknowns(step.system, folder);
    if (step.solution.exported->prolongation)
      write_matrix(step.solution.exported->prolongation, folder, "P.mtx");
  }

  template <int dim>
  void RunOutput<dim>::finish(const StepResults<dim> &step)
  {
    log.begin("output", "writing");
    summarise(step);
    step.solution.history.write(step.solution.report, folder);
    for (const auto &function : step.solution.basis_functions)
      write_fields(Displacement<dim>(step.system, function.values), function.support, folder,
                   function.name);
    if (step.solution.exported)
      export_system(step);
    write_step_files(setup, step, folder);
    write_line_table(setup.output, step.solution.displacement, folder);
    write_drawn_network(setup, folder);
    series.add(step);
    if (mpi::rank(folder.communicator) == 0 && !setup.resolved_parameters.empty())
      folder.write("resolved.prm", [&](std::ostream &file) { file << setup.resolved_parameters; });
    outdate_tables_and_fields(folder);
    outdate_system(folder);
    outdate_pictures(folder);
    summary.write(log, folder);
    folder.sync();
    series.finish();
    folder.commit();
    log.say("Results are in " + setup.output.directory);
  }

  template class RunOutput<2>;
  template class RunOutput<3>;
} // namespace msxfem
