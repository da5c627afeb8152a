#pragma once

#include "io/output/step_results.h"

namespace msxfem
{
  /// Warns if the rock or its joints deform far beyond small strain, which mostly means that a
  /// modulus or stiffness is in other units than the loads. Rigid motion does not count.
  /// Collective.
  template <int dim>
  void warn_of_large_deformation(const StepResults<dim> &step, Log &log);
} // namespace msxfem
