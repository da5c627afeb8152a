#pragma once

#include "io/output/summary.h"

#include <msxfem/io/case.h>
#include <msxfem/step_result.h>

namespace msxfem
{
  /// What summary.json says of the state in which a run ended. Collective.
  template <int dim>
  Summary summarise_run(const Case<dim> &setup, const StepResult<dim> &last);

  /// `growth.stopped`.
  inline const char *name_of(const Ending ending)
  {
    return std::array{"arrested", "limit", "broken", "failed"}[int(ending)];
  }
} // namespace msxfem
