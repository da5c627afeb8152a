#pragma once

#include "io/output/solver_record.h"
#include "solver/smoothers/progress.h"

#include <msxfem/io/case.h>

namespace msxfem
{
  template <int dim>
  class Model;

  /// Refuses a point of Output/Basis functions whose coarse vertex has none. Collective.
  template <int dim>
  void check_basis_functions(const Case<dim> &setup, const SpaceData<dim> &space);

  /// What a case may ask of its last linear solve: the errors against the fine solution, basis
  /// functions, and the system itself. Every member is collective.
  template <int dim>
  class SystemStudy
  {
  public:
    SystemStudy(const Case<dim> &setup, Log &log, SolverRecord<dim> &record)
        : setup(setup), log(log), record(record)
    {
    }

    /// The next solve is the last.
    void expect_last() { is_last = true; }

    void begin_solve(const LinearSystem<dim> &system, const la::Vector &f);
    void follow(const Progress::Iterate &iterate);
    void end_solve();

    /// Completes the record while the model has its solver, and returns any errors.
    std::optional<ErrorNorms<dim>> finish(Model<dim> &model);

  private:
    const Case<dim> &setup;
    Log &log;
    SolverRecord<dim> &record;

    bool is_last = false;
    std::optional<la::Vector> right_hand_side;
    std::optional<ErrorMeasure<dim>> error;
    double seconds_comparing = 0;
  };
} // namespace msxfem
