#include "io/output/step_series.h"

#include "base/mpi.h"
#include "io/names.h"
#include "io/output/fields.h"
#include "io/output/fracture_results.h"
#include "io/output/number_text.h"
#include "mechanics/system_data.h"

namespace msxfem
{
  namespace
  {
    constexpr const char *end_of_index = "</Collection>\n</VTKFile>\n";

    template <int dim>
    std::vector<std::pair<std::string, double>> figures_of(const Case<dim> &setup,
                                                           const StepResults<dim> &step)
    {
      const Solution<dim> &solution = step.solution;
      std::vector<std::pair<std::string, double>> figures = {
          {"step", solution.step},
          {"t", double(solution.step) / setup.n_steps},
          {"iterations", solution.iterations},
          {"residual", solution.report.residual},
          {"strain_energy", step.strain_energy}};
      if (const auto &contact = solution.contact)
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
      figures.insert(figures.end(), solution.figures.begin(), solution.figures.end());
      return figures;
    }
  } // namespace

  template <int dim>
  void write_step_files(const Case<dim> &setup, const StepResults<dim> &step, ResultFolder &folder,
                        const std::string &suffix)
  {
    const FractureNetwork<dim> &network = step.system.data().space.network();
    write_opening_table(network, step.openings, folder, "openings" + suffix + ".csv");
    write_tip_table(network, step.tips, folder, "tips" + suffix + ".csv");
    if (setup.output.write_fields)
    {
      write_fracture_surfaces(step.openings, folder, "fractures" + suffix);
      write_fields(step.solution.displacement, setup.grid.cells(), folder, "solution" + suffix);
    }
  }

  template <int dim>
  std::string StepSeries<dim>::suffix(const unsigned int step) const
  {
    const std::string digits = std::to_string(step);
    return '_' + std::string(digits.size() < 4 ? 4 - digits.size() : 0, '0') + digits;
  }

  std::string StepTable::text() const
  {
    std::string all = header + '\n';
    for (const Row &row : rows)
      all.append(row.text) += '\n';
    return all;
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
  void StepSeries<dim>::write_lists(const bool may_extend) const
  {
    ResultFolder folder(directory(), communicator);
    if (mpi::rank(communicator) == 0)
    {
      if (!may_extend || !folder.extend("steps.csv", written.rows.back().text + '\n'))
        folder.write("steps.csv", [&](std::ostream &out) { out << written.text(); });
      for (const std::string name : {"solution", "fractures"})
        if (setup.output.write_fields &&
            (!may_extend ||
             !folder.extend(name + ".pvd", index_line(name, written.rows.size()), end_of_index)))
          write_index(folder, name);
    }
    folder.commit();
  }

  template <int dim>
  void StepSeries<dim>::resume(StepTable table)
  {
    written = std::move(table);
    const SeriesFolder::Found found = place.adopt(written.text());
    n_borrowed = found == SeriesFolder::Found::here ? 0 : written.rows.size();
    for (StepTable::Row &row : written.rows)
      row.has_files = row.has_files && found != SeriesFolder::Found::nowhere;
    write_lists(false);
  }

  template <int dim>
  void StepSeries<dim>::add(const StepResults<dim> &step, const bool has_files)
  {
    const bool grows = bool(setup.growth.toughness);
    const unsigned int number = grows ? step.solution.frame : step.solution.step;
    if (number <= written.rows.size() || (!has_many() && !step.solution.contact))
      return;
    const std::string header_so_far = std::exchange(written.header, "");
    StepTable::Row &last = written.rows.emplace_back(
        StepTable::Row{"", grows ? number : double(number) / setup.n_steps, has_files});
    for (const auto &[name, value] : figures_of(setup, step))
    {
      last.text += (written.header.empty() ? "" : ",") + exact(value);
      written.header += (written.header.empty() ? "" : ",") + name;
    }
    if (written.rows.size() == 1)
      place.clear();

    if (has_many() && has_files)
    {
      ResultFolder steps(directory() + "/steps", communicator);
      write_step_files(setup, step, steps, suffix(number));
      steps.commit();
    }
    write_lists(written.header == header_so_far);
  }

  template <int dim>
  void StepSeries<dim>::complete(const StepResults<dim> &last)
  {
    if (written.rows.empty() || !setup.output.write_fields ||
        std::exchange(written.rows.back().has_files, true))
      return;
    ResultFolder steps(directory() + "/steps", communicator);
    write_step_files(setup, last, steps, suffix(written.rows.size()));
    steps.commit();
    ResultFolder folder(directory(), communicator);
    if (mpi::rank(communicator) == 0)
      for (const char *name : {"solution", "fractures"})
        write_index(folder, name);
    folder.commit();
  }

  template <int dim>
  void StepSeries<dim>::finish() const
  {
    place.publish(!written.rows.empty(),
                  setup.growth.toughness && written.rows.size() > n_borrowed);
  }

#define INSTANTIATE(dim)                                                                           \
  template void write_step_files(const Case<dim> &, const StepResults<dim> &, ResultFolder &,      \
                                 const std::string &);                                             \
  template class StepSeries<dim>;
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
