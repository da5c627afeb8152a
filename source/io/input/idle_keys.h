#pragma once

#include "io/input/fields/expression.h"
#include "io/input/parameters/parameters.h"

namespace msxfem::input
{
  struct FractureCounts
  {
    std::size_t all = 0;

    /// Those that have their own value, for each attribute.
    std::array<std::size_t, n_attributes> own = {};
  };

  /// Warns of keys that differ from their defaults, but that nothing uses. Call it when all
  /// expressions are read.
  void warn_of_idle_keys(const Parameters &parameters, const UsedVariables &used,
                         const FractureCounts &counts, Warnings &warnings);
} // namespace msxfem::input
