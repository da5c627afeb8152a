#pragma once

#include "io/checkpoint/checkpoint.h"

#include <msxfem/simulation.h>

namespace msxfem
{
  /// Of the last step. Only that of rank 0 has the faces. Collective.
  template <int dim>
  Checkpoint<dim> checkpoint_of(const Simulation<dim> &simulation);

  /// If the checkpoint's state does not come back, it returns false and stays at the start, or with
  /// growth, which took long, throws InputError. Collective.
  template <int dim>
  bool resume_from(const Checkpoint<dim> &checkpoint, Simulation<dim> &simulation);
} // namespace msxfem
