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

  /// The loads before anything is done to the rock: those of t = 0, with the initial pressure
  /// everywhere, the sides at rest and no excavation.
  template <int dim>
  Loads<dim> read_in_situ_loads(Parameters parameters, Variables variables);
} // namespace msxfem::input
