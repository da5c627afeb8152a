#pragma once

#include "contact/contact_point.h"
#include "xfem/system_data.h"

namespace msxfem
{
  /// What the points' last equilibrium means for each patch.
  ///
  /// The equations fix the forces on the nodes, and so a rigid face's traction only in the mean
  /// over a cell or two. A short patch may be a tenth off, and the patch at a tip, where the jump
  /// vanishes, by half. So the change from the in-situ traction is averaged along each fracture,
  /// and the result brought back into the cone. Collective.
  template <int dim>
  FaceTractions<dim> read_tractions(const SystemData<dim> &system, const Loads<dim> &loads,
                                    const std::vector<ContactPoint<dim>> &points);
} // namespace msxfem
