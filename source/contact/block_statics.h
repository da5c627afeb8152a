#pragma once

#include "contact/contact_point.h"
#include "contact/rigid_bodies.h"

namespace msxfem
{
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

    /// A block that moves off under f, or none if no collapse can be shown. `cone` is asked for the
    /// points of ContactFaces.
    std::optional<int> leaving_block(const la::Vector &f,
                                     const std::function<Cone(std::size_t)> &cone) const;

  private:
    const SystemData<dim> &system;
    RigidBodies<dim> bodies;
    double negligible;
  };
} // namespace msxfem
