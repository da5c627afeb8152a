#pragma once

#include "io/output/folder/result_folder.h"
#include "io/output/folder/series_folder.h"
#include "io/output/log/log.h"
#include "io/output/tables/step_table.h"

#include <msxfem/io/case.h>
#include <msxfem/step_result.h>

namespace msxfem
{
  /// The tables of a step and, if the case wants them, its fields. Their names end in `suffix`.
  /// Collective.
  template <int dim>
  void write_step_files(const Case<dim> &setup, const StepResult<dim> &step, ResultFolder &folder,
                        const std::string &suffix = "");

  /// steps.csv, fractures.csv, the PVD files and the folder steps/. They are complete after each
  /// step, so a long run can be watched, and one that is interrupted keeps what it has. Every
  /// member is collective.
  template <int dim>
  class StepSeries
  {
  public:
    StepSeries(const Case<dim> &setup, Log &log, MPI_Comm communicator);

    void add(const StepResult<dim> &step);

    /// Gives the last step its files, if it was added without them. A run without a series has its
    /// table of fractures written to `results`.
    void complete(const StepResult<dim> &last, ResultFolder &results);

    const StepTable &table() const { return written; }

    /// Goes on with the series of an interrupted run.
    void resume(StepTable table);

    /// Where the series is until the run ends.
    std::string directory() const { return place.directory(); }
    bool has_many() const { return setup.n_steps > 1 || setup.growth.toughness; }

    /// Puts the series in the place of an earlier run's, also if it is empty.
    void finish() const;

  private:
    std::string suffix(unsigned int step) const;
    std::string index_line(const std::string &name, unsigned int step) const;
    void write_index(ResultFolder &folder, const std::string &name) const;

    /// The files and the lines of fractures.csv of the last row.
    void write_details(const StepResult<dim> &step, ResultFolder &lists);

    std::string fracture_header() const;
    std::string fracture_lines(const StepResult<dim> &step) const;

    /// Adds the last row to steps.csv and the PVD files, or else writes them anew.
    void write_lists(ResultFolder &folder, bool may_extend) const;

    const Case<dim> &setup;
    Log &log;
    MPI_Comm communicator;
    SeriesFolder place;
    StepTable written;
    std::string fracture_file = "fractures.csv";

    /// The steps of an earlier run that this one goes on from, if their checkpoint is elsewhere.
    std::size_t n_borrowed = 0;
  };
} // namespace msxfem
