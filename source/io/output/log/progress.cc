#include "io/output/log/progress.h"

#include "base/mpi.h"
#include "io/names.h"
#include "io/output/number_text.h"

namespace msxfem
{
  template <int dim>
  void log_box(const Grid<dim> &grid, Log &log)
  {
    std::string lower, upper, cells;
    for (int axis = 0; axis < dim; ++axis)
    {
      lower += (axis > 0 ? ", " : "") + rounded(grid.lower[axis], 12);
      upper += (axis > 0 ? ", " : "") + rounded(grid.upper[axis], 12);
      cells += (axis > 0 ? " x " : "") + std::to_string(grid.n_cells[axis]);
    }
    log.say("Box: from (" + lower + ") to (" + upper + "), " + cells + " cells");
  }

  void log_unknowns(const UnknownCounts &counts, const int n_ranks, Log &log)
  {
    log.say("Unknowns: " + std::to_string(counts.total()) + " (" + std::to_string(counts.jump) +
            " jump, " + std::to_string(counts.tip) + " tip), ranks: " + std::to_string(n_ranks));
  }

  void History::add(const unsigned int iteration, const double residual, Log &log)
  {
    log.set_progress("iteration " + std::to_string(iteration) + ", residual " + rounded(residual));
    lines.push_back(std::to_string(iteration) + ',' + exact(residual));
  }

  void History::add_columns(const std::vector<std::pair<std::string, double>> &columns)
  {
    for (const auto &[name, value] : columns)
    {
      if (lines.size() == 1)
        header += ',' + name;
      lines.back() += ',' + exact(value);
    }
  }

  template <int dim>
  void History::add_errors(const ErrorNorms<dim> &errors)
  {
    for (int axis = 0; axis < dim; ++axis)
      add_columns({{std::string("error_") + "xyz"[axis], errors.by_component[axis]}});
    add_columns({{"relative_l2", errors.relative_l2}, {"relative_energy", errors.relative_energy}});
  }

  void History::write(const SolverReport &report, ResultFolder &folder) const
  {
    if (mpi::rank(folder.communicator) == 0)
      folder.write("history.csv",
                   [&](std::ostream &out)
                   {
                     out << header << '\n';
                     if (lines.empty())
                       out << "0," << exact(report.residual) << '\n';
                     for (const std::string &line : lines)
                       out << line << '\n';
                   });
  }

  void log_report(const SolverSettings &settings, const SolverReport &report, Log &log,
                  const std::string &kept)
  {
    const bool iterates = settings.method == Method::cg || settings.method == Method::ims;
    const std::string effort =
        iterates ? " after " + std::to_string(report.iterations) + " iterations" : "";
    log.say(std::string("Method ") + method_names[int(settings.method)] + ": residual " +
            rounded(report.residual) + effort);
    if (!report.converged)
      log.warn(
          "The solver did not converge: the residual is " + rounded(report.residual) + effort +
          ", and Solver/Tolerance is " + rounded(settings.tolerance) + ". " +
          (report.iterations >= settings.max_iterations
               ? "Raise Solver/Max iterations, or use Method = cg with Coarse space = adaptive."
           : !(report.residual < 1e-3)
               ? "The iteration broke down: K may be singular or indefinite."
               : "It no longer falls: this system does not allow so small a residual in double "
                 "precision.") +
          " The results are those of " + kept + ".");
  }

  template void log_box(const Grid<2> &, Log &);
  template void log_box(const Grid<3> &, Log &);
  template void History::add_errors(const ErrorNorms<2> &);
  template void History::add_errors(const ErrorNorms<3> &);
} // namespace msxfem
