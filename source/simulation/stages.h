#pragma once

#include "io/output/step_results.h"

#include <msxfem/geometry/fracture_network.h>
#include <msxfem/io/case.h>

/// The stages of a run. Each tells the log what it does and finds, and is collective.
namespace msxfem
{
  /// Refuses settings that do not go together, and a mesh whose matrix and solver could not fit
  /// even without fractures.
  template <int dim>
  void check_case(const Case<dim> &setup, MPI_Comm communicator);

  /// With the case's cavities and ground. Refuses a probe where there is no rock.
  template <int dim>
  FractureNetwork<dim> network_of(const Case<dim> &setup);

  template <int dim>
  StepResults<dim> analyse(const Case<dim> &setup, const LinearSystem<dim> &system,
                           Solution<dim> solution, Log &log);

  /// Of those that are too small for the mesh or lie in a side. warn_of_limits() includes this.
  template <int dim>
  void warn_of_idle_fractures(const StepResults<dim> &step, Log &log);

  template <int dim>
  void warn_of_limits(const StepResults<dim> &step, Log &log);
} // namespace msxfem
