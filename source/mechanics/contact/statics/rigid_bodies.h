#pragma once

#include "mechanics/system_data.h"

namespace msxfem
{
  /// The blocks as rigid *bodies*, with the motions that the supports leave them. Every rank has
  /// all of them, and numbers their motions alike.
  template <int dim>
  class RigidBodies
  {
  public:
    /// Two blocks are one body if they have a face in common, and no patch of it `may_part`.
    /// Collective.
    RigidBodies(const SystemData<dim> &system, const std::vector<bool> &may_part);

    int size() const { return bodies.size(); }
    int n_motions() const { return n_all_motions; }
    int of_block(const int block) const { return numbers[block]; }

    /// Calls `visit(number, velocity)` for each motion of a body, at a local point.
    template <typename Visitor>
    void for_each_motion(const int body, const dealii::Point<dim> &point,
                         const Visitor &visit) const
    {
      const auto &own = bodies[body];
      for (int j = 0; j < own.motions.n_columns; ++j)
        visit(own.first_motion + j, own.motion(j, point));
    }

    /// The work that a right-hand side does in each motion. Collective.
    std::vector<double> work_of(const la::Vector &f) const;

    /// The largest block of each body that moves in a mixture of the motions. Blocks at a wall come
    /// first, since nothing is in their way, and then those that move the most rock.
    std::vector<int> moving_blocks(const std::vector<double> &mixture) const;

  private:
    void join_blocks(const std::vector<bool> &may_part);
    void find_motions();

    const SystemData<dim> &system;
    std::vector<int> numbers;
    std::vector<typename FreeMotions<dim>::Cluster> bodies;
    int n_all_motions = 0;
  };
} // namespace msxfem
