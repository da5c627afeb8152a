#pragma once

#include "space/space_data.h"

namespace msxfem
{
  /// Where two fractures run within a thousandth of a cell of each other, the *film* of rock
  /// between them has no stiffness to speak of, and nothing decides how they share their slip.
  /// Contact bonds it to the rock on one side, so that the two act as one fracture.
  ///
  /// Says whether a patch between known cells is that side of a film.
  template <int dim>
  bool bonds_a_film(const SpaceData<dim> &space, const CutCell<dim> &cell,
                    const typename CutCell<dim>::Patch &patch);
} // namespace msxfem
