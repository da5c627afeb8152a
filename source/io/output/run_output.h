#pragma once

#include "io/output/step_series.h"
#include "io/output/summary.h"

#include <msxfem/io/case.h>

namespace msxfem
{
  /// Writes the output folder of a case. Every member is collective.
  template <int dim>
  class RunOutput
  {
  public:
    /// Throws InputError if the folder cannot be written, so make it before the work starts.
    RunOutput(const Case<dim> &setup, Log &log, MPI_Comm communicator);

    /// Of a step that is not the last.
    void write_step(const StepResults<dim> &step);

    /// Writes the last step and the summary, and gives those files their names.
    void finish(const StepResults<dim> &step);

    /// For a run that writes more than its steps.
    ResultFolder &files() { return folder; }
    StepSeries<dim> &steps() { return series; }
    void add_to_summary(const std::string &name, Json value)
    {
      additions.emplace_back(name, std::move(value));
    }

  private:
    void summarise(const StepResults<dim> &step);
    void export_system(const StepResults<dim> &step);

    const Case<dim> &setup;
    Log &log;
    ResultFolder folder;
    StepSeries<dim> series;
    Summary summary;
    Json::Members additions;
  };
} // namespace msxfem
