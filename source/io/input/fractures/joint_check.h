#pragma once

#include "io/input/parameters/parameters.h"

#include <msxfem/io/case.h>

namespace msxfem::input
{
  /// Refuses a law of joints that lacks what it needs, whether from keys, columns or sets, and
  /// warns of one that does nothing. The case must have its fractures and its body.
  template <int dim>
  void check_joints(const Parameters &parameters, const Case<dim> &setup, Warnings &warnings);
} // namespace msxfem::input
