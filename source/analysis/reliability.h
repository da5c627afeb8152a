#pragma once

#include "analysis/interaction_integral.h"

namespace msxfem
{
  /// Whether factors from a domain of `radius` cells can be trusted. doc/method.md lists the
  /// conditions, and a test holds them against finer meshes.
  template <int dim>
  bool can_be_trusted(const SystemData<dim> &system, const FrontFrame<dim> &frame, double radius,
                      const typename InteractionIntegral<dim>::Result &found);
} // namespace msxfem
