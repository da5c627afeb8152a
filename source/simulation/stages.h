#pragma once

#include "io/output/step_results.h"

#include <msxfem/io/case.h>

/// The stages of a run. Each tells the log what it does and finds, and is collective.
namespace msxfem
{
  /// Refuses a mesh whose matrix and solver could not fit even without fractures.
  template <int dim>
  void check_memory(const Case<dim> &setup, MPI_Comm communicator);

  template <int dim>
  Solution<dim> solve(const Case<dim> &setup, LinearSystem<dim> &system, Log &log);

  template <int dim>
  StepResults<dim> analyse(const Case<dim> &setup, const LinearSystem<dim> &system,
                           Solution<dim> solution, Log &log);
} // namespace msxfem
