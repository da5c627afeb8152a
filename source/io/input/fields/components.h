#pragma once

#include "io/input/fields/expression.h"

/// Keys that take an expression for each component.
namespace msxfem::input
{
  using Expressions = std::vector<Expression>;

  bool is_free(const Entry &component);

  /// The parts of a value like "0; free". `names` shows them: "x; y". A single 0 or "free" stands
  /// for all, and so does `if_empty`.
  std::vector<Entry> components_of(const Entry &entry, const std::string &names,
                                   const std::string &if_empty = "0");

  Expressions expressions_of(const Entry &entry, const std::string &names,
                             const Variables &variables);

  bool are_zero(const Expressions &expressions);
  bool are_constant(const Expressions &expressions);
} // namespace msxfem::input
