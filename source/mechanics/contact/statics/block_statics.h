#pragma once

#include "mechanics/contact/faces/contact_point.h"
#include "mechanics/contact/statics/rigid_bodies.h"

namespace msxfem
{
  struct LeavingBlock
  {
    int number;

    /// Whether it leaves even if all other blocks stay.
    bool is_alone;
  };

  /// Whether rigid blocks can stand: whether any forces within the cones of their faces balance the
  /// loads. If none do, the elastic rock has no equilibrium either. Every member is collective.
  template <int dim>
  class BlockStatics
  {
  public:
    /// See RigidBodies. Blocks that are joined can only stand better. `negligible` is a force that
    /// may stay out of balance.
    BlockStatics(const SystemData<dim> &system, const std::vector<bool> &may_part,
                 double negligible);

    /// A block that moves off under f, alone if there is such a one, or none if no collapse can be
    /// shown. `cone` is asked for the points of ContactFaces.
    std::optional<LeavingBlock> leaving_block(const la::Vector &f,
                                              const std::function<Cone(std::size_t)> &cone) const;

  private:
    const SystemData<dim> &system;
    RigidBodies<dim> bodies;
    double negligible;
  };
} // namespace msxfem
