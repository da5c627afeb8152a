#pragma once

#include "analysis/auxiliary_field.h"
#include "analysis/front_frame.h"
#include "xfem/system_data.h"

namespace msxfem
{
  /// The rock round a tip, or round a point of a front.
  template <int dim>
  struct TipRock
  {
    /// Looks at the cells within `radius` cells of the frame's origin.
    TipRock(const SystemData<dim> &system, const Front<dim> &front, const FrontFrame<dim> &frame,
            const IndexBox<dim> &cells, double radius);

    /// Below and above the fracture: as the cells have it, and at the tip itself.
    std::array<Lame, 2> of_cells;
    std::array<Lame, 2> at_tip;

    bool is_isotropic = true;
    bool is_uniform = true;

    /// Whether the rock does not change ahead of the tip, as in layers along the fracture. Rice's
    /// J integral then gives the energy release rate however close an interface is.
    bool is_layered = true;

    /// Whether the fracture runs along an interface.
    bool is_on_interface = false;

    /// The largest change of stiffness within two cells of the tip, and along the front, as the
    /// logarithm of a ratio.
    double contrast_nearby = 0;
    double contrast_along_front = 0;
  };

  template <int dim>
  Lame lame_of(const dealii::SymmetricTensor<4, dim> &stiffness)
  {
    return {stiffness[0][0][1][1], stiffness[0][1][0][1]};
  }
} // namespace msxfem
