#pragma once

#include "geometry/network_geometry.h"

#include <msxfem/analysis/stress_intensity.h>

namespace msxfem
{
  template <int dim>
  struct TipChoice
  {
    std::function<bool(const typename Front<dim>::Segment &)> accepts;
  };

  /// Only where the rank that owns a tip accepts it. Collective.
  template <int dim>
  std::vector<StressIntensity<dim>> compute_stress_intensity(const Displacement<dim> &displacement,
                                                             const TipChoice<dim> &choice);
} // namespace msxfem
