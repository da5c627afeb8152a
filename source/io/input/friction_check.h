#pragma once

#include "io/input/fields/expression.h"
#include "io/input/fractures/fracture_keys.h"
#include "io/input/fractures/fracture_records.h"

#include <msxfem/io/case.h>

/// A friction angle in place of the coefficient locks every joint, and nothing else shows it.
namespace msxfem::input
{
  /// These two return whether they warn. The second looks for the like of "tan(35)".
  bool warn_of_friction_angle(double coefficient, const std::string &place, Warnings &warnings);
  bool warn_of_degrees_in_tangent(const Entry &formula, Warnings &warnings);

  /// Of the fractures' own values.
  void warn_of_friction_angles(const FractureRecords &given, Warnings &warnings);

  /// Of the keys' values on the case's fractures, in some of its load steps.
  template <int dim>
  void warn_of_friction_angles(const FractureKeys &keys, const Variables &variables,
                               const Case<dim> &setup, Warnings &warnings);
} // namespace msxfem::input
