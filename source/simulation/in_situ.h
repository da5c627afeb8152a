#pragma once

#include "simulation/run.h"

namespace msxfem
{
  /// Solves for the in-situ loads, if the case has any. With Case::equilibrate the run goes on from
  /// that state and counts from it, or ends if there is none. Without, the state is only tried, for
  /// a warning if it moves. Collective.
  template <int dim>
  void settle_in_situ(Run<dim> &run);
} // namespace msxfem
