#pragma once

#include "io/input/fields/property.h"
#include "io/input/parameters/parameters.h"

#include <msxfem/xfem/model.h>

/// The expressions of a parameter file, as the fields of the model.
namespace msxfem::input
{
  /// Takes p from the property, and sets up the random field g.
  Variables read_variables(const MaterialKeys &keys, const Box &box, const Property &property);

  template <int dim>
  Body<dim> read_body(const Parameters &parameters, const Variables &variables);

  template <int dim>
  Loads<dim> read_loads(const Parameters &parameters, const Variables &variables,
                        Warnings &warnings);
} // namespace msxfem::input
