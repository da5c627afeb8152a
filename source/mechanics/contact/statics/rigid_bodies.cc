#include "mechanics/contact/statics/rigid_bodies.h"

#include "base/disjoint_sets.h"
#include "base/mpi.h"

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  RigidBodies<dim>::RigidBodies(const SystemData<dim> &system, const std::vector<bool> &may_part)
      : system(system)
  {
    join_blocks(may_part);
    find_motions();
  }

  template <int dim>
  void RigidBodies<dim>::join_blocks(const std::vector<bool> &may_part)
  {
    const Blocks<dim> &blocks = system.motions.blocks;

    // The last of these that a pair has on any patch counts.
    enum class Tie : unsigned char
    {
      still,
      parting,
      bonded
    };
    using Pair = std::pair<int, int>;
    std::map<Pair, Tie> ties;
    const auto note = [&](const Pair &pair, const Tie tie)
    {
      Tie &known = ties[std::minmax(pair.first, pair.second)];
      known = std::max(known, tie);
    };
    for (std::size_t p = 0; p < may_part.size(); ++p)
      if (const auto &patch = system.faces->patches[p];
          patch.weight > 0 && system.space.mesh.owns(patch.cell->index))
        note(blocks.of_patch(*patch.cell, *patch.geometry), patch.is_bonded ? Tie::bonded
                                                            : may_part[p]   ? Tie::parting
                                                                            : Tie::still);
    for (const auto &[pair, tie] :
         mpi::all_gather(std::vector<std::pair<Pair, Tie>>(ties.begin(), ties.end()),
                         system.space.communicator()))
      note(pair, tie);
    DisjointSets sets(blocks.size());
    for (const auto &[pair, tie] : ties)
      if (tie != Tie::parting)
        sets.join(pair.first, pair.second);

    std::vector<double> volumes;
    for (int block = 0; block < blocks.size(); ++block)
    {
      const int first = sets.find(block);
      numbers.push_back(first == block ? size() : numbers[first]);
      bodies.resize(bodies.size() + (first == block ? 1 : 0));
      volumes.resize(bodies.size());
      bodies[numbers.back()].frame.take_in(blocks.shape(block), volumes[numbers.back()],
                                           system.space.grid());
    }
  }

  template <int dim>
  void RigidBodies<dim>::find_motions()
  {
    constexpr int n = RigidFrame<dim>::n_modes;
    const SpaceData<dim> &space = system.space;
    const Blocks<dim> &blocks = system.motions.blocks;
    std::vector<double> grams(bodies.size() * n * n);
    const auto hold = [&](const int block, const Point<dim> &point, const int direction)
    {
      const RigidFrame<dim> &frame = bodies[numbers[block]].frame;
      for (int k = 0; k < n * n; ++k)
        grams[numbers[block] * n * n + k] +=
            frame.mode(k / n, point)[direction] * frame.mode(k % n, point)[direction];
    };
    for (const auto &support : system.constraints.supports())
      if (space.mesh.owns(support.node))
        hold(blocks.of_component(space.mesh.number(support.node), support.component),
             space.grid().node(support.node), support.direction);
    for (const auto &spring : system.motions.springs)
      if (space.mesh.owns(spring.cell))
        hold(blocks.of_piece(spring.cell, spring.piece), spring.point, spring.direction);
    mpi::sum(grams, space.communicator());

    Dense gram(n, n);
    for (int body = 0; body < size(); ++body)
    {
      std::copy_n(&grams[body * n * n], n * n, gram.values.begin());
      bodies[body].motions = null_space_of_gram(gram);
      bodies[body].first_motion = n_all_motions;
      n_all_motions += bodies[body].motions.n_columns;
    }
  }

  template <int dim>
  std::vector<double> RigidBodies<dim>::work_of(const la::Vector &f) const
  {
    const SpaceData<dim> &space = system.space;
    std::vector<double> work(n_all_motions);
    space.mesh.for_each_owned_node(
        [&](const Index<dim> &node, const int number)
        {
          // A node's further components have unknowns for their difference from its first.
          for (int component = 0; component < space.n_components(number); ++component)
          {
            Tensor<1, dim> force;
            for (int c = 0; c < dim; ++c)
              if (const int i = dim * (space.first_function(number) + component) + c;
                  !system.constraints.is_fixed(i))
                force[c] = f[i] / system.scales[i];
            const auto add = [&](const int to, const double sign)
            {
              for_each_motion(numbers[system.motions.blocks.of_component(number, to)],
                              space.grid().node(node),
                              [&](const int motion, const Tensor<1, dim> &velocity)
                              { work[motion] += sign * (force * velocity); });
            };
            add(component, 1);
            if (component > 0)
              add(0, -1);
          }
        });
    mpi::sum(work, space.communicator());
    return work;
  }

  template <int dim>
  std::vector<int> RigidBodies<dim>::moving_blocks(const std::vector<double> &mixture) const
  {
    std::vector<double> speeds(bodies.size());
    for (int body = 0; body < size(); ++body)
      for_each_motion(body, {},
                      [&](const int motion, const Tensor<1, dim> &)
                      { speeds[body] = std::hypot(speeds[body], mixture[motion]); });
    const double fastest = *std::max_element(speeds.begin(), speeds.end());
    const auto rank = [&](const int block)
    {
      const auto &shape = system.motions.blocks.shape(block);
      return std::pair(shape.walls > 0, speeds[numbers[block]] * shape.volume);
    };
    std::vector<int> blocks;
    for (int block = 0; block < int(numbers.size()); ++block)
      if (speeds[numbers[block]] > 1e-3 * fastest)
        blocks.push_back(block);
    std::stable_sort(blocks.begin(), blocks.end(),
                     [&](const int a, const int b) { return rank(a) > rank(b); });
    std::vector<int> result;
    for (const int block : blocks)
      if (std::exchange(speeds[numbers[block]], 0) > 0)
        result.push_back(block);
    return result;
  }

  template class RigidBodies<2>;
  template class RigidBodies<3>;
} // namespace msxfem
