#pragma once

#include "io/input/fields/expression.h"
#include "io/input/fractures/fracture_records.h"

#include <msxfem/io/case.h>

/// A friction angle in place of the coefficient locks every joint, and nothing else shows it.
namespace msxfem::input
{
  /// Of the fractures' own values.
  void warn_of_friction_angles(const FractureRecords &given, Warnings &warnings);

  /// Of the key's values on the case's fractures, in some of its load steps.
  template <int dim>
  void warn_of_friction_angles(const Entry &entry, Variables variables, const Case<dim> &setup,
                               Warnings &warnings);
} // namespace msxfem::input
