#pragma once

#include <mpi.h>

#include <iosfwd>
#include <string>
#include <vector>

namespace msxfem
{
  /// Solves the system in a folder, and writes d.mtx, summary.json and history.csv. Each override
  /// has the form "Solver/Method=ims". Returns whether the solver converged. Throws InputError on
  /// all ranks. Collective.
  bool solve_system(const std::string &directory, const std::vector<std::string> &overrides,
                    MPI_Comm communicator, std::ostream &out, std::ostream &errors);
} // namespace msxfem
