#pragma once

#include "io/output/log.h"

#include <msxfem/io/case.h>

namespace msxfem
{
  /// The run of a case with Upscaling/Sides. Returns whether every solve converged. Collective.
  template <int dim>
  bool simulate_upscaling(const Case<dim> &setup, MPI_Comm communicator, Log &log);
} // namespace msxfem
