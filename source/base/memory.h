#pragma once

#include <mpi.h>

namespace msxfem
{
  /// In bytes, summed over the ranks. Collective.
  double current_memory(MPI_Comm communicator);
  double peak_memory(MPI_Comm communicator);

  /// A limit on the memory of one machine's ranks or of one process, in bytes.
  struct MemoryLimit
  {
    enum class Kind
    {
      machine,
      control_group,
      address_space, ///< ulimit -v
      data           ///< ulimit -d
    };

    Kind kind;
    double allowed;

    /// What counts against it now, and what would come on top.
    double used;
    double added;
  };

  /// The limit, on any rank, that would be most exceeded or most nearly reached if each rank took
  /// `added` bytes more. Collective.
  MemoryLimit tightest_memory_limit(double added, MPI_Comm communicator);
} // namespace msxfem
