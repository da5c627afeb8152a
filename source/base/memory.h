#pragma once

#include <mpi.h>

namespace msxfem
{
  /// In bytes, summed over the ranks. Collective.
  double current_memory(MPI_Comm communicator);
  double peak_memory(MPI_Comm communicator);

  /// What the ranks' machines, or their control groups, allow them in all. Collective.
  double memory_limit(MPI_Comm communicator);
} // namespace msxfem
