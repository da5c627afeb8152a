#pragma once

#include <msxfem/io/case.h>

#include <deal.II/base/mpi.h>

#include <iostream>

namespace msxfem::benchmark
{
  /// A benchmark's main program. The parameter file is argument `first`, and overrides follow it.
  template <typename Work>
  int run_on_case(int argc, char **argv, const int first, const Work &work)
  {
    if (argc <= first)
      return 2;
    const dealii::Utilities::MPI::MPI_InitFinalize session(argc, argv, 1);
    try
    {
      std::visit(work, read_case(argv[first], {argv + first + 1, argv + argc}));
    }
    catch (const std::exception &error)
    {
      std::cerr << error.what() << std::endl;
      MPI_Abort(MPI_COMM_WORLD, 1);
    }
    return 0;
  }
} // namespace msxfem::benchmark
