#pragma once

#include "evolution/run_state.h"
#include "io/output/log/log.h"

#include <msxfem/step_result.h>

namespace msxfem
{
  /// Warns of what lies beyond the model in the last state of a run: fractures that the mesh does
  /// not resolve, faces that overlap, slip that ran away, and deformation far beyond small strain,
  /// which mostly means that a modulus or stiffness is in other units than the loads. Collective.
  template <int dim>
  void warn_of_limits(const StepResult<dim> &last, const RunState<dim> &state, Log &log);
} // namespace msxfem
