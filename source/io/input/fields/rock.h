#pragma once

#include "io/input/fields/to_field.h"
#include "io/input/parameters/parameters.h"

namespace msxfem::input
{
  /// The elastic keys of the section Material, for isotropic or bedded rock.
  template <int dim>
  struct RockFields
  {
    /// As in Body.
    Field<dim, dealii::SymmetricTensor<4, dim>> stiffness;
    Field<dim> modulus;
    Field<dim, dealii::SymmetricTensor<2, dim>> out_of_plane_ratio;

    /// The compression at zero strain per unit of pore stress. It is the unit tensor but in a thin
    /// plate, which swells freely across its plane.
    Field<dim, dealii::SymmetricTensor<2, dim>> pore_share;
  };

  template <int dim>
  RockFields<dim> read_rock(const MaterialKeys &keys, const Variables &variables);
} // namespace msxfem::input
