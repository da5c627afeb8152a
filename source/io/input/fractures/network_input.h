#pragma once

#include "io/input/fields/expression.h"
#include "io/input/fractures/fracture_keys.h"

#include <msxfem/io/case.h>

namespace msxfem::input
{
  /// Appends the random network to the case's fractures, and fills its drawn sets. The case must
  /// have its grid. Without a count or a density there is none.
  template <int dim>
  void add_random_network(const FractureKeys &keys, const Variables &variables, Case<dim> &target,
                          Warnings &warnings);
} // namespace msxfem::input
