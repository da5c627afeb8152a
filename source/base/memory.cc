#include "base/memory.h"

#include "base/mpi.h"

#include <deal.II/base/utilities.h>

#include <unistd.h>

#include <fstream>

namespace msxfem
{
  namespace
  {
    dealii::Utilities::System::MemoryStats statistics()
    {
      dealii::Utilities::System::MemoryStats kilobytes = {};
      dealii::Utilities::System::get_memory_stats(kilobytes);
      return kilobytes;
    }
  } // namespace

  double current_memory(MPI_Comm communicator)
  {
    return mpi::sum(1024. * statistics().VmRSS, communicator);
  }

  double peak_memory(MPI_Comm communicator)
  {
    return mpi::sum(1024. * statistics().VmHWM, communicator);
  }

  double memory_limit(MPI_Comm communicator)
  {
    double bytes = double(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGE_SIZE);
    if (double allowed = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> allowed)
      bytes = std::min(bytes, allowed);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    const int n_ranks_on_machine = mpi::size(machine);
    MPI_Comm_free(&machine);
    return mpi::sum(bytes / n_ranks_on_machine, communicator);
  }
} // namespace msxfem
