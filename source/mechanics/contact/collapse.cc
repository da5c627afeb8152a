#include "mechanics/contact/collapse.h"

#include "base/mpi.h"

namespace msxfem
{
  namespace
  {
    /// In units of CollapseWatch::motion(): where blocks may be moving off, and where they are.
    constexpr double far_motion = 10;
    constexpr double runaway_motion = 100;

    /// The statics are asked after this many steps in any case.
    constexpr int patience = 12;

    /// Among more blocks than this, those that hardly part are taken as one.
    constexpr int few_blocks = 300;
  } // namespace

  template <int dim>
  double CollapseWatch<dim>::motion(const Iterate &x, const std::size_t q) const
  {
    const ContactPoint<dim> &point = equations.points[q];
    if (!point.is_between_blocks)
      return 0;
    // Rock over the whole box, and the joint's own spring.
    const Grid<dim> &grid = equations.system.space.grid();
    const double n_cells = grid.lower.distance(grid.upper) / grid.smallest_spacing();
    const double compliance =
        10 * n_cells / equations.system.faces->patches[q / dim].rigid_stiffness +
        point.compliance();
    return (x.g[q] - point.memory.jump).norm() / (equations.stress * compliance);
  }

  template <int dim>
  std::shared_ptr<const BlockStatics<dim>>
  CollapseWatch<dim>::statics_for(const Iterate &x, const double largest) const
  {
    const SystemData<dim> &system = equations.system;
    std::vector<bool> may_part(system.faces->patches.size(),
                               system.motions.blocks.size() <= few_blocks);
    for (std::size_t q = 0; q < x.g.size(); ++q)
      if (equations.weights[q] > 0 && motion(x, q) > 0.01 * largest)
        may_part[q / dim] = true;

    // Newton's method does not see a force that is much smaller.
    const double on_a_cell =
        equations.stress * std::pow(system.space.grid().smallest_spacing(), dim - 1);
    return std::make_shared<const BlockStatics<dim>>(
        system, may_part, std::max(equations.settings.tolerance, 1e-9) * on_a_cell);
  }

  template <int dim>
  std::optional<Collapse<dim>> CollapseWatch<dim>::look_at(const Iterate &x,
                                                           const typename Equations::Easing &easing)
  {
    double largest = 0;
    for (std::size_t q = 0; q < x.g.size(); ++q)
      if (equations.weights[q] > 0)
        largest = std::max(largest, motion(x, q));
    largest = mpi::max(largest, equations.system.space.communicator());
    const bool is_due = ++n_steps % patience == 0;
    if (!std::isfinite(largest) || (largest < far_motion && !is_due))
      return {};

    // Whether x solves the eased equations, so that only their spring holds what is far away.
    const bool hangs =
        largest > far_motion && equations.residual(x, easing) < 0.3 * equations.residual(x);
    if (!is_due && !hangs && largest < 2 * motion_when_asked)
      return {};

    // A user's own matrix may hold blocks in ways that the statics do not know of.
    const bool runs_away = hangs && largest > runaway_motion;
    if (equations.system.couplings_to_supports && !runs_away)
      return {};
    motion_when_asked = largest;
    if (hangs)
      equations.review_touch(x, easing, true);
    const auto statics = statics_for(x, largest);
    const auto &points = equations.points;
    if (const auto block =
            statics->leaving_block(f, [&](const std::size_t q) { return points[q].cone(); }))
      return Collapse<dim>{*block, statics};
    if (!runs_away)
      return {};

    // Forces within the cones may exist that sliding does not bring about, since faces dilate by
    // less than their friction angle, or weaken. What counts then is the friction of x.
    std::vector<Cone> mobilised(points.size());
    equations.for_each_point(
        [&](const std::size_t q) {
          mobilised[q] =
              points[q].mobilised(equations.on_faces(x, q, easing), x.g[q], easing.rounding);
        });
    if (const auto block =
            statics->leaving_block(f, [&](const std::size_t q) { return mobilised[q]; }))
      return Collapse<dim>{*block, statics, std::move(mobilised)};
    return {};
  }

  template class CollapseWatch<2>;
  template class CollapseWatch<3>;
} // namespace msxfem
