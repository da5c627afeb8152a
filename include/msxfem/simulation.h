#pragma once

#include <msxfem/io/case.h>

#include <mpi.h>

#include <iosfwd>

namespace msxfem
{
  /// Solves a case and writes all its results. Returns whether every step converged. Rank 0 writes
  /// the log and the warnings. Throws InputError on all ranks. Collective.
  template <int dim>
  bool simulate(const Case<dim> &setup, MPI_Comm communicator, std::ostream &log,
                std::ostream &warnings);

  /// The program `msxfem`. Starts and ends MPI, and returns the exit status.
  int run_program(int argc, char **argv);
} // namespace msxfem
