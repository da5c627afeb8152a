#include "io/output/step_series.h"

#include "base/mpi.h"
#include "io/names.h"
#include "io/output/fields.h"
#include "io/output/folder/earlier_results.h"
#include "io/output/number_text.h"
#include "io/output/tables/fracture_results.h"
#include "io/output/tables/fracture_table.h"
#include "io/output/tables/line_table.h"
#include "mechanics/system_data.h"

namespace msxfem
{
  namespace
  {
    constexpr const char *end_of_index = "</Collection>\n</VTKFile>\n";

    template <int dim>
    StepTable::Figures figures_of(const StepResult<dim> &step)
    {
      StepTable::Figures figures = {{"step", step.step},
                                    {"t", step.t},
                                    {"iterations", step.iterations},
                                    {"residual", step.report.residual},
                                    {"strain_energy", step.strain_energy}};
      if (const auto &contact = step.contact)
        figures.insert(figures.end(), {{"nonlinear_iterations", contact->newton_steps},
                                       {"open", contact->shares.open},
                                       {"slip", contact->shares.slip},
                                       {"stick", contact->shares.stick}});
      for (int side = 0; side < 2 * dim; ++side)
        for (int c = 0; c < dim; ++c)
          figures.emplace_back(std::string("reaction_") + side_names[side] + '_' + "xyz"[c],
                               step.reactions[side][c]);
      for (std::size_t i = 0; i < step.probes.size(); ++i)
        for (int c = 0; c < dim; ++c)
          figures.emplace_back("probe_" + std::to_string(i + 1) + '_' + "xyz"[c],
                               step.probes[i].displacement[c]);
      if (const GrowthRecord *growth = step.growth)
        figures.insert(
            figures.end(),
            {{"growth_step", growth->n_steps},
             {"added_length", growth->n_moved_tips > 0 ? growth->length_since(growth->n_steps) : 0},
             {"grown_length", growth->length_since(0)},
             {"moved_tips", growth->n_moved_tips},
             {"unreliable_tips", growth->n_unreliable(growth->n_moved_tips)},
             {"rebuilt_fraction", growth->rebuilt_fraction},
             {"time", growth->time}});
      if (step.contact)
        figures.emplace_back("runaway_fractures", step.contact->runaway_fractures.size());
      return figures;
    }
  } // namespace

  template <int dim>
  void write_step_files(const Case<dim> &setup, const StepResult<dim> &step, ResultFolder &folder,
                        const std::string &suffix)
  {
    const FractureNetwork<dim> &network = step.system.data().space.network();
    write_opening_table(network, step.openings(), folder, "openings" + suffix + ".csv");
    if (setup.output.write_tips)
      write_tip_table(network, step.tips(), folder, "tips" + suffix + ".csv");
    write_line_table(setup.output, step.displacement, folder, "lines" + suffix + ".csv");
    if (setup.output.write_fields)
    {
      write_fracture_surfaces(step.openings(), folder, "fractures" + suffix);
      write_fields(step.displacement, setup.grid.cells(), folder, "solution" + suffix);
    }
  }

  template <int dim>
  StepSeries<dim>::StepSeries(const Case<dim> &setup, Log &log, MPI_Comm communicator)
      : setup(setup), log(log), communicator(communicator),
        place(setup.output.directory, communicator)
  {
    // A user's map is likely to have that name.
    const ResultFolder output(setup.output.directory, communicator);
    if (mpi::max(is_users_file(output, fracture_file), communicator) == 0)
      return;
    fracture_file = "fractures_by_step.csv";
    log.warn("Output/Directory holds a fractures.csv that no run has written. It stays, and the "
             "table of the fractures is " +
             fracture_file + ".");
  }

  template <int dim>
  std::string StepSeries<dim>::suffix(const unsigned int step) const
  {
    const std::string digits = std::to_string(step);
    return '_' + std::string(digits.size() < 4 ? 4 - digits.size() : 0, '0') + digits;
  }

  template <int dim>
  std::string StepSeries<dim>::index_line(const std::string &name, const unsigned int step) const
  {
    if (!written.rows[step - 1].has_files)
      return "";
    return "<DataSet timestep=\"" + exact(written.rows[step - 1].time) + "\" file=\"" +
           (has_many() ? "steps/" + name + suffix(step) : name) + ".pvtu\"/>\n";
  }

  template <int dim>
  void StepSeries<dim>::write_index(ResultFolder &folder, const std::string &name) const
  {
    folder.write(name + ".pvd",
                 [&](std::ostream &out)
                 {
                   out << "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n"
                          "<Collection>\n";
                   for (unsigned int step = 1; step <= written.rows.size(); ++step)
                     out << index_line(name, step);
                   out << end_of_index;
                 });
  }

  template <int dim>
  void StepSeries<dim>::write_lists(ResultFolder &folder, const bool may_extend) const
  {
    if (mpi::rank(communicator) > 0)
      return;
    if (!may_extend || !folder.extend("steps.csv", written.rows.back().text + '\n'))
      folder.write("steps.csv", [&](std::ostream &out) { out << written.text(); });
    for (const std::string name : {"solution", "fractures"})
      if (setup.output.write_fields &&
          (!may_extend ||
           !folder.extend(name + ".pvd", index_line(name, written.rows.size()), end_of_index)))
        write_index(folder, name);
  }

  template <int dim>
  std::string StepSeries<dim>::fracture_header() const
  {
    return (setup.growth.toughness ? "step,t,growth_step," : "step,t,") +
           fracture_table_columns<dim>() + '\n';
  }

  template <int dim>
  std::string StepSeries<dim>::fracture_lines(const StepResult<dim> &step) const
  {
    const std::vector<FractureSummary<dim>> &fractures = step.fractures();
    if (mpi::rank(communicator) > 0)
      return {};
    std::string start =
        std::to_string(std::min(step.step, setup.n_steps)) + ',' + exact(step.t) + ',';
    if (step.growth)
      start += std::to_string(written.rows.size() - step.step) + ',';
    return fracture_table_rows(step.system.data().space.network(), fractures, start);
  }

  template <int dim>
  void StepSeries<dim>::write_details(const StepResult<dim> &step, ResultFolder &lists)
  {
    const bool has_tables = has_many() && (!step.growth || setup.output.write_fields);
    log.begin("analysis", "computing openings and stress intensity factors");
    std::string lines = fracture_lines(step);
    if (has_tables && setup.output.write_tips)
      step.tips();
    log.begin("output", "writing");
    if (has_tables || (has_many() && !setup.output.lines.empty()))
    {
      ResultFolder steps(directory() + "/steps", communicator);
      const std::string end = suffix(written.rows.size());
      if (has_tables)
        write_step_files(setup, step, steps, end);
      else
        write_line_table(setup.output, step.displacement, steps, "lines" + end + ".csv");
      steps.commit();
    }
    written.rows.back().has_files = setup.output.write_fields;

    if (std::exchange(written.last_with_fractures, written.rows.size()) == written.rows.size() ||
        mpi::rank(communicator) > 0)
      return;
    if (written.fracture_bytes == 0 || !lists.extend(fracture_file, lines))
    {
      lines.insert(0, fracture_header());
      written.fracture_bytes = 0;
      lists.write(fracture_file, [&](std::ostream &out) { out << lines; });
    }
    written.fracture_bytes += lines.size();
  }

  template <int dim>
  void StepSeries<dim>::resume(StepTable table)
  {
    written = std::move(table);
    const SeriesFolder::Found found = place.adopt(written.text());
    n_borrowed = found == SeriesFolder::Found::here ? 0 : written.rows.size();
    for (StepTable::Row &row : written.rows)
      row.has_files = row.has_files && found != SeriesFolder::Found::nowhere;

    // The interrupted run may have got further than its checkpoint.
    const ResultFolder earlier(n_borrowed > 0 ? setup.output.directory : directory(), communicator);
    ResultFolder lists(directory(), communicator);
    if (mpi::rank(communicator) == 0)
    {
      std::string lines = earlier.start_of(fracture_file, written.fracture_bytes);
      if (found == SeriesFolder::Found::nowhere || lines.empty() ||
          lines.size() < written.fracture_bytes)
        lines = fracture_header();
      written.fracture_bytes = lines.size();
      lists.write(fracture_file, [&](std::ostream &out) { out << lines; });
    }
    write_lists(lists, false);
    lists.commit();
  }

  template <int dim>
  void StepSeries<dim>::add(const StepResult<dim> &step)
  {
    if (!has_many() && !step.contact)
      return;
    log.begin("output", "writing");
    const bool may_extend =
        written.add(figures_of(step), step.growth ? written.rows.size() + 1. : step.t, false);
    if (written.rows.size() == 1)
      place.clear();
    ResultFolder lists(directory(), communicator);
    if (!step.growth || step.growth->n_moved_tips == 0 ||
        step.growth->n_steps % setup.growth.output_interval == 0)
      write_details(step, lists);
    write_lists(lists, may_extend);
    lists.commit();
  }

  template <int dim>
  void StepSeries<dim>::complete(const StepResult<dim> &last, ResultFolder &results)
  {
    if (written.rows.empty())
    {
      const std::string lines = fracture_lines(last);
      if (mpi::rank(communicator) == 0)
        results.write(fracture_file, [&](std::ostream &out) { out << fracture_header() << lines; });
    }
    else if (last.growth && (written.last_with_fractures < written.rows.size() ||
                             written.rows.back().has_files != setup.output.write_fields))
    {
      ResultFolder lists(directory(), communicator);
      write_details(last, lists);
      write_lists(lists, false);
      lists.commit();
    }
  }

  template <int dim>
  void StepSeries<dim>::finish() const
  {
    place.publish(!written.rows.empty(),
                  setup.growth.toughness && written.rows.size() > n_borrowed);
  }

#define INSTANTIATE(dim)                                                                           \
  template void write_step_files(const Case<dim> &, const StepResult<dim> &, ResultFolder &,       \
                                 const std::string &);                                             \
  template class StepSeries<dim>;
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
