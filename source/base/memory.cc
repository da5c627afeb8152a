#include "base/memory.h"

#include "base/mpi.h"

#include <deal.II/base/utilities.h>

#include <sys/resource.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <limits>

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

    double data_segment()
    {
      std::ifstream status("/proc/self/status");
      double kilobytes = 0;
      for (std::string word; status >> word;)
        if (word == "VmData:")
          status >> kilobytes;
      return 1024 * kilobytes;
    }

    double process_limit(const int resource)
    {
      rlimit limit = {};
      return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY
                 ? double(limit.rlim_cur)
                 : std::numeric_limits<double>::infinity();
    }

    /// The least limit of the process's control group and those above it, as a container or a
    /// batch system sets them.
    double control_group_limit()
    {
      double least = std::numeric_limits<double>::infinity();
      std::ifstream groups("/proc/self/cgroup");
      for (std::string line; std::getline(groups, line);)
      {
        const bool is_unified = line.rfind("0::/", 0) == 0;
        if (!is_unified && line.find(":memory:/") == std::string::npos)
          continue;
        std::filesystem::path folder = is_unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
        for (const auto &part : std::filesystem::path("." + line.substr(line.find('/'))))
        {
          folder /= part;
          if (double bytes = 0;
              std::ifstream(folder / (is_unified ? "memory.max" : "memory.limit_in_bytes")) >>
              bytes)
            least = std::min(least, bytes);
        }
      }
      return least;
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

  MemoryLimit tightest_memory_limit(const double added, MPI_Comm communicator)
  {
    const auto kilobytes = statistics();
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    const double resident = mpi::sum(1024. * kilobytes.VmRSS, machine);
    const double all_added = mpi::sum(added, machine);
    MPI_Comm_free(&machine);

    using Kind = MemoryLimit::Kind;
    const double physical = double(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGE_SIZE);
    const auto share = [](const MemoryLimit &limit)
    { return (limit.used + limit.added) / limit.allowed; };
    MemoryLimit tightest = std::max<MemoryLimit>(
        {{Kind::machine, physical, resident, all_added},
         {Kind::control_group, control_group_limit(), resident, all_added},
         {Kind::address_space, process_limit(RLIMIT_AS), 1024. * kilobytes.VmSize, added},
         {Kind::data, process_limit(RLIMIT_DATA), data_segment(), added}},
        [&](const MemoryLimit &a, const MemoryLimit &b) { return share(a) < share(b); });

    const bool is_tightest = share(tightest) == mpi::max(share(tightest), communicator);
    const int sender = mpi::max(is_tightest ? mpi::rank(communicator) : 0, communicator);
    MPI_Bcast(&tightest, sizeof tightest, MPI_BYTE, sender, communicator);
    return tightest;
  }
} // namespace msxfem
