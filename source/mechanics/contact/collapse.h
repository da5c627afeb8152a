#pragma once

#include "mechanics/contact/contact_equations.h"
#include "mechanics/contact/statics/block_statics.h"

namespace msxfem
{
  /// What the blocks' statics have shown.
  template <int dim>
  struct Collapse
  {
    LeavingBlock block;

    /// They can be asked about other loads too.
    std::shared_ptr<const BlockStatics<dim>> statics;

    /// At each point, the shear that sliding mobilised. Empty if the collapse holds for all forces
    /// within the faces' cones.
    std::vector<Cone> mobilised = {};
  };

  /// Asks the statics whether the blocks can stand, when an iteration is slow or moves them further
  /// than elasticity can.
  template <int dim>
  class CollapseWatch
  {
  public:
    using Equations = ContactEquations<dim>;
    using Iterate = typename Equations::Iterate;

    CollapseWatch(Equations &equations, const la::Vector &f) : equations(equations), f(f) {}

    /// After each step of the iteration. Faces that it has moved far apart lose their cohesion.
    /// Collective.
    std::optional<Collapse<dim>> look_at(const Iterate &x,
                                         const typename Equations::Easing &easing);

  private:
    /// How far the faces between blocks have moved at a point, over what elasticity could give.
    double motion(const Iterate &x, std::size_t q) const;

    std::shared_ptr<const BlockStatics<dim>> statics_for(const Iterate &x, double largest) const;

    Equations &equations;
    const la::Vector &f;
    int n_steps = 0;
    double motion_when_asked = 0;
  };
} // namespace msxfem
