#pragma once

#include "analysis/tips/interaction_integral.h"

namespace msxfem
{
  /// Whether factors from a domain of `radius` cells can be trusted. doc/method.md lists the
  /// conditions, and a test holds them against finer meshes.
  template <int dim>
  bool can_be_trusted(const SystemData<dim> &system, const FrontFrame<dim> &frame, double radius,
                      const typename InteractionIntegral<dim>::Result &found);

  /// In 2D: whether a tip stops within half a cell of a side or another fracture. The mesh makes
  /// that rock too stiff, which the whole fracture feels.
  template <int dim>
  bool leaves_a_ligament(const SpaceData<dim> &space, const typename Front<dim>::Segment &tip);
} // namespace msxfem
