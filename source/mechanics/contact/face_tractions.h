#pragma once

#include "mechanics/contact/contact_equations.h"

namespace msxfem
{
  /// What the points' last equilibrium means for each patch.
  ///
  /// The equations fix the forces on the nodes, and so a rigid face's traction only in the mean
  /// over a cell or two. A short patch may be a tenth off, and the patch at a tip, where the jump
  /// vanishes, by half. So neighbours along a fracture even out their changes from the neutral
  /// traction, in a way that keeps the sum of their forces. Collective.
  template <int dim>
  FaceTractions<dim> read_tractions(const ContactEquations<dim> &equations);
} // namespace msxfem
