#pragma once

#include "io/checkpoint/checkpoint.h"
#include "io/output/solver_record.h"
#include "io/output/step_series.h"

namespace msxfem
{
  /// Writes the output folder of a case. Every member is collective.
  template <int dim>
  class RunOutput
  {
  public:
    /// Throws InputError if the folder cannot be written, so make it before the work starts.
    RunOutput(const Case<dim> &setup, Log &log, MPI_Comm communicator);

    /// The one that an interrupted run of this case has left, if the case wants to go on from it.
    /// Throws InputError for a file that is damaged, or of a later format.
    std::optional<Checkpoint<dim>> find_checkpoint() const;

    /// Goes on with the steps that were written before a checkpoint.
    void resume(StepTable table);

    /// `checkpoint` is called if one is due.
    void write_step(const StepResult<dim> &step,
                    const std::function<Checkpoint<dim>()> &checkpoint);

    /// Writes the last state and the summary, and gives those files their names.
    void finish(const StepResult<dim> &last, const SolverRecord<dim> &record);

  private:
    std::string checkpoint_name() const;

    /// Each that is not needed to go on from the end of this run.
    void outdate_checkpoints(Ending ending);

    const Case<dim> &setup;
    Log &log;
    ResultFolder folder;
    StepSeries<dim> series;
  };
} // namespace msxfem
