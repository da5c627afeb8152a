#pragma once

#include "io/input/fields/expression.h"
#include "io/input/fractures/fracture_records.h"
#include "io/input/parameters/parameters.h"

namespace msxfem::input
{
  /// Warns of keys that differ from their defaults, but that nothing uses. Call it when all
  /// expressions are read. `n_fractures` counts the generated ones too.
  void warn_of_idle_keys(const Parameters &parameters, const UsedVariables &used,
                         const FractureRecords &given, std::size_t n_fractures, Warnings &warnings);
} // namespace msxfem::input
