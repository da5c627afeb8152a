#pragma once

#include "io/output/series_folder.h"
#include "io/output/step_results.h"

#include <msxfem/io/case.h>

namespace msxfem
{
  /// The tables of a step and, if the case wants them, its fields. Their names end in `suffix`.
  /// Collective.
  template <int dim>
  void write_step_files(const Case<dim> &setup, const StepResults<dim> &step, ResultFolder &folder,
                        const std::string &suffix = "");

  /// What a series has written so far.
  struct StepTable
  {
    struct Row
    {
      /// Of steps.csv.
      std::string text;

      /// For ParaView.
      double time = 0;
      bool has_files = true;
    };

    std::string header;
    std::vector<Row> rows;

    std::string text() const;
  };

  /// steps.csv, the PVD files and the folder steps/. They are complete after each step, so a long
  /// run can be watched, and one that is interrupted keeps what it has. Every member is collective.
  template <int dim>
  class StepSeries
  {
  public:
    StepSeries(const Case<dim> &setup, MPI_Comm communicator)
        : setup(setup), communicator(communicator), place(setup.output.directory, communicator)
    {
    }

    /// Does nothing for a step that is there already.
    void add(const StepResults<dim> &step, bool has_files = true);

    /// Gives the last step its files, if it was added without them.
    void complete(const StepResults<dim> &last);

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

    /// Adds the last row to steps.csv and the PVD files, or else writes them anew.
    void write_lists(bool may_extend) const;

    const Case<dim> &setup;
    MPI_Comm communicator;
    SeriesFolder place;
    StepTable written;

    /// The steps of an earlier run that this one goes on from, if their checkpoint is elsewhere.
    std::size_t n_borrowed = 0;
  };
} // namespace msxfem
