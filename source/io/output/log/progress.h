#pragma once

#include "io/output/folder/result_folder.h"
#include "io/output/log/log.h"

#include <msxfem/analysis/errors.h>
#include <msxfem/solver/solver.h>

/// What a run tells of its solve: the size, each iteration, and the end.
namespace msxfem
{
  template <int dim>
  void log_box(const Grid<dim> &grid, Log &log);

  void log_unknowns(const UnknownCounts &counts, int n_ranks, Log &log);

  /// history.csv: a line for each iteration.
  class History
  {
  public:
    /// Also tells the log, for its signs of life.
    void add(unsigned int iteration, double residual, Log &log);

    /// These add to the last iteration's line.
    void add_columns(const std::vector<std::pair<std::string, double>> &columns);
    template <int dim>
    void add_errors(const ErrorNorms<dim> &errors);

    /// A solve without iterations gets one line from its report.
    void write(const SolverReport &report, ResultFolder &folder) const;

  private:
    std::string header = "iteration,residual";
    std::vector<std::string> lines;
  };

  /// Says how a solve ended, and if it failed, what the results are those of.
  void log_report(const SolverSettings &settings, const SolverReport &report, Log &log,
                  const std::string &kept = "the last iteration");
} // namespace msxfem
