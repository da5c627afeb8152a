#pragma once

#include "io/output/json.h"
#include "io/output/log/log.h"

#include <msxfem/upscaling/effective_stiffness.h>

namespace msxfem
{
  /// The summary's member `effective`.
  template <int dim>
  Json stiffness_json(const EffectiveStiffness<dim> &effective, UpscalingSides sides);

  template <int dim>
  void log_stiffness(const EffectiveStiffness<dim> &effective, Log &log);
} // namespace msxfem
