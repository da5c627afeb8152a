#include "io/output/run_output.h"

#include "base/mpi.h"
#include "io/output/fields.h"
#include "io/output/folder/earlier_results.h"
#include "io/output/run_summary.h"
#include "io/output/tables/growth_files.h"
#include "io/output/tables/network_file.h"
#include "io/output/tables/system_export.h"
#include "mechanics/system_data.h"

#include <fstream>
#include <sstream>

namespace msxfem
{
  namespace
  {
    constexpr const char *checkpoint_of_steps = "steps.checkpoint";

    template <int dim>
    void write_record(const StepResult<dim> &last, const SolverRecord<dim> &record,
                      ResultFolder &folder)
    {
      record.history.write(last.report, folder);
      for (const auto &function : record.basis_functions)
        write_fields(Displacement<dim>(last.system, function.values), function.support, folder,
                     function.name);
      if (!record.exported)
        return;
      write_matrix(last.system.data().matrix, folder, "K.mtx");
      write_vector(record.exported->f, folder, "f.mtx");
      write_vector(record.exported->d, folder, "d.mtx");
      write_unknowns(last.system, folder);
      if (record.exported->prolongation)
        write_matrix(record.exported->prolongation, folder, "P.mtx");
    }
  } // namespace

  template <int dim>
  RunOutput<dim>::RunOutput(const Case<dim> &setup, Log &log, MPI_Comm communicator)
      : setup(setup), log(log), folder(setup.output.directory, communicator),
        series(setup, log, communicator)
  {
    if (series.has_many() && series.directory() != setup.output.directory)
      log.say("The earlier results stay until this run ends, and its steps wait in " +
              series.directory());
  }

  template <int dim>
  std::string RunOutput<dim>::checkpoint_name() const
  {
    return setup.growth.toughness ? "growth.checkpoint" : checkpoint_of_steps;
  }

  template <int dim>
  std::optional<Checkpoint<dim>> RunOutput<dim>::find_checkpoint() const
  {
    if (!setup.resume || (setup.growth.toughness && !setup.growth.resume) ||
        !(series.has_many() || setup.upscaling.sides != UpscalingSides::none))
      return {};
    const std::filesystem::path output = setup.output.directory;
    bool has_any = false;
    for (const std::filesystem::path &place : {output / SeriesFolder::waiting_name, output})
    {
      const std::string path = place / checkpoint_name();
      if (mpi::max(std::filesystem::is_regular_file(path), folder.communicator) == 0)
        continue;
      has_any = true;
      std::optional<Checkpoint<dim>> found;
      mpi::share_errors(folder.communicator,
                        [&]
                        {
                          std::ostringstream content;
                          content << std::ifstream(path, std::ios::binary).rdbuf();
                          found = Checkpoint<dim>::from_bytes(content.str(), setup, path);
                        });
      if (found)
        return found;
    }
    if (has_any)
      log.say("The checkpoint in " + setup.output.directory +
              " is of another case, or an input file has changed, so this run starts from the "
              "beginning.");
    return {};
  }

  template <int dim>
  void RunOutput<dim>::resume(StepTable table)
  {
    if (!table.rows.empty())
      series.resume(std::move(table));
  }

  template <int dim>
  void RunOutput<dim>::write_step(const StepResult<dim> &step,
                                  const std::function<Checkpoint<dim>()> &checkpoint)
  {
    series.add(step);

    // A checkpoint holds the table of all steps, so a long series gets one for each hundredth.
    const std::size_t n_rows = series.table().rows.size();
    if (step.ending || (!step.growth && n_rows % (n_rows / 100 + 1) != 0))
      return;
    log.begin("output", "writing");
    Checkpoint<dim> now = checkpoint();
    ResultFolder place(series.directory(), folder.communicator);
    if (step.growth)
      write_growth_files(*step.growth, place);
    if (mpi::rank(folder.communicator) == 0)
    {
      now.table = series.table();
      place.write(checkpoint_name(), [&](std::ostream &out) { out << now.to_bytes(setup); });
    }
    place.commit();
  }

  template <int dim>
  void RunOutput<dim>::outdate_checkpoints(const Ending ending)
  {
    if (mpi::rank(folder.communicator) > 0)
      return;
    if (setup.growth.toughness && (ending == Ending::complete || ending == Ending::broken))
      folder.outdate(checkpoint_name());
    constexpr std::string_view title = Checkpoint<dim>::title;
    for (const std::string &name :
         {std::string(checkpoint_of_steps),
          std::string(SeriesFolder::waiting_name) + '/' + checkpoint_of_steps})
      if (folder.start_of(name, title.size()) == title)
        std::filesystem::remove(std::filesystem::path(setup.output.directory) / name);
  }

  template <int dim>
  void RunOutput<dim>::finish(const StepResult<dim> &last, const SolverRecord<dim> &record)
  {
    Assert(last.ending, dealii::ExcInternalError());
    log.begin("analysis", "computing stress intensity factors");
    if (setup.output.write_tips && !last.tips().empty())
      log.say("Stress intensity factors: " + std::to_string(last.tips().size()) +
              ", of which the mesh is too coarse for " +
              std::to_string(std::count_if(last.tips().begin(), last.tips().end(),
                                           [](const auto &tip) { return !tip.is_reliable; })));
    Summary summary = summarise_run(setup, last);
    log.begin("output", "writing");
    write_record(last, record, folder);
    write_step_files(setup, last, folder);
    series.complete(last, folder);
    write_drawn_network(setup, folder);
    if (last.growth)
      write_growth_files(*last.growth, folder);
    if (mpi::rank(folder.communicator) == 0 && !setup.resolved_parameters.empty())
      folder.write("resolved.prm", [&](std::ostream &file) { file << setup.resolved_parameters; });
    outdate_tables_and_fields(folder);
    outdate_system(folder);
    outdate_pictures(folder);
    summary.write(log, folder);
    folder.sync();
    outdate_checkpoints(*last.ending);
    series.finish();
    folder.commit();
    log.say("Results are in " + setup.output.directory);
  }

  template class RunOutput<2>;
  template class RunOutput<3>;
} // namespace msxfem
