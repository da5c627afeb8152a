#pragma once

#include "io/output/log/log.h"

#include <msxfem/io/case.h>
#include <msxfem/xfem/linear_system.h>

namespace msxfem
{
  /// Warns of cavities, a ground and conditions on sides that meet no rock, and of cavities that
  /// are too small for the mesh. Collective.
  template <int dim>
  void warn_of_voids(const Case<dim> &setup, const EnrichedSpace<dim> &space, Log &log);

  /// Tells where fractures cut blocks off at a wall or at the ground.
  template <int dim>
  void report_wedges(const LinearSystem<dim> &system, Log &log);
} // namespace msxfem
