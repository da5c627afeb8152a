#pragma once

#include "io/input/fields/expression.h"
#include "io/input/parameters/parameters.h"

#include <msxfem/xfem/model.h>

/// The in-situ stress and the pressures, from either Total stress or Initial stress.
namespace msxfem::input
{
  /// Sets the stresses at zero strain, on the faces and for the output, and the fractures'
  /// pressure.
  template <int dim>
  void read_stress_and_pressures(const Parameters &parameters, const Variables &variables,
                                 Loads<dim> &loads);

  /// Refuses keys of the in-situ state that do not go together.
  void check_in_situ_keys(const Parameters &parameters, bool has_fractures, bool has_cavities,
                          Warnings &warnings);
} // namespace msxfem::input
