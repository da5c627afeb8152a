#pragma once

#include "io/output/log/log.h"

#include <msxfem/io/case.h>
#include <msxfem/xfem/enriched_space.h>

namespace msxfem
{
  /// Refuses a mesh that could not fit even without fractures, before it is cut. Collective.
  template <int dim>
  void check_memory(const Case<dim> &setup, MPI_Comm communicator);

  /// Tells the log the memory that the run will need. Refuses a run that clearly cannot fit, and
  /// warns of one that may not. Collective.
  template <int dim>
  void check_memory(const Case<dim> &setup, const EnrichedSpace<dim> &space, Log &log);

  /// A sentence with the changes to this case that save memory.
  template <int dim>
  std::string memory_advice(const Case<dim> &setup, bool is_cg_smaller = true);
} // namespace msxfem
