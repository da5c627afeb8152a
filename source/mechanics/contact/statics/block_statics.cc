#include "mechanics/contact/statics/block_statics.h"

#include "base/linear_program.h"
#include "base/mpi.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// In 3D a cone is taken as the pyramid of this many edges round it, which is 0.1% stronger.
    constexpr int n_edges = 64;

    /// How far a motion of size one may enter a face, and still count as possible.
    constexpr double slack = 1e-9;

    /// What is negligible, in the program's unit of force. Its tolerance is well below that.
    constexpr double least_force = 100 * slack;

    constexpr int max_rounds = 500;

    /// Of the blocks that move, this many are asked whether they would do so alone.
    constexpr std::size_t most_asked = 30;

    /// A point between two bodies. The cohesion and the tension are forces.
    template <int dim>
    struct Bearing
    {
      int below;
      int above;
      Point<dim> point;
      Tensor<2, dim> frame;
      Cone cone;

      /// The shear per unit of strength, among the cone's edges, that most resists this jump.
      Tensor<1, dim> shear_against(const Tensor<1, dim> &jump) const
      {
        if constexpr (dim == 2)
          return std::copysign(1., jump * frame[1]) * frame[1];
        else
        {
          constexpr double step = 2 * numbers::PI / n_edges;
          const double angle =
              step * std::round(std::atan2(jump * frame[2], jump * frame[1]) / step);
          return (std::cos(angle) * frame[1] + std::sin(angle) * frame[2]) / std::cos(step / 2);
        }
      }
    };

    /// The least force that the faces leave out of balance, as a linear program. Its dual solution
    /// is the mixture of the bodies' motions in which the loads most exceed what the faces resist.
    /// The program starts without any force, and gets those that oppose the last such motion.
    template <int dim>
    class LimitAnalysis
    {
    public:
      /// The bearings between two bodies.
      using Interface = std::vector<Bearing<dim>>;

      /// With `only`, the other bodies are held.
      LimitAnalysis(const RigidBodies<dim> &bodies, const std::vector<Interface> &interfaces,
                    const std::vector<double> &loads, const std::optional<int> only = {})
          : bodies(bodies), interfaces(interfaces), loads(loads),
            program(with_ones(loads, interfaces.size()), slack / 10)
      {
        std::vector<double> costs(bodies.n_motions(), only ? 0 : 1);
        if (only)
          bodies.for_each_motion(*only, {},
                                 [&](const int k, const Tensor<1, dim> &) { costs[k] = 1; });

        // After the motions, each interface has a row for the shares of its cohesive forces.
        for (int row = 0; row < bodies.n_motions(); ++row)
          for (const double sign : {-1., 1.})
            program.add_column({{row, sign}}, costs[row]);
        for (std::size_t i = 0; i < interfaces.size(); ++i)
          program.add_column({{bodies.n_motions() + i, 1.}}, 0);
      }

      /// A motion that enters no face, and in which the loads do more than a negligible work beyond
      /// what the faces can take. That is checked here, whatever the program's roundoff.
      std::optional<std::vector<double>> find_mechanism()
      {
        for (int round = 0; round < max_rounds; ++round)
        {
          if (!program.solve() || program.cost() <= least_force)
            break;
          motion = program.prices();
          excess = std::inner_product(loads.begin(), loads.end(), motion.begin(), 0.);
          is_possible = true;
          bool has_grown = false;
          for (std::size_t i = 0; i < interfaces.size(); ++i)
            has_grown |= oppose(i);
          if (is_possible && excess > std::max(least_force, 0.9 * program.cost()))
            return motion;
          if (!has_grown)
            break;
        }
        return {};
      }

    private:
      using Forces = std::map<int, double>;

      static std::vector<double> with_ones(std::vector<double> values, const std::size_t n)
      {
        values.insert(values.end(), n, 1.);
        return values;
      }

      /// Calls `visit(motion, jump)`.
      template <typename Visitor>
      void for_each_jump(const Bearing<dim> &at, const Visitor &visit) const
      {
        bodies.for_each_motion(at.above, at.point, visit);
        bodies.for_each_motion(at.below, at.point,
                               [&](const int k, const Tensor<1, dim> &velocity)
                               { visit(k, -velocity); });
      }

      void add_force(const Bearing<dim> &at, const Tensor<1, dim> &force, Forces &forces) const
      {
        for_each_jump(at,
                      [&](const int k, const Tensor<1, dim> &jump) { forces[k] += force * jump; });
      }

      /// Adds the edge of a cone that the motion enters furthest, and the cohesive forces that
      /// resist it most. Returns whether either was needed.
      bool oppose(const std::size_t interface)
      {
        Forces edge;
        Forces cohesive;
        double deepest = slack;
        double resisted = 0;
        for (const Bearing<dim> &at : interfaces[interface])
        {
          Tensor<1, dim> jump;
          for_each_jump(at,
                        [&](const int k, const Tensor<1, dim> &unit) { jump += motion[k] * unit; });
          const Tensor<1, dim> shear = at.shear_against(jump);
          const Tensor<1, dim> force =
              (at.cone.friction * shear - at.frame[0]) / std::hypot(1, at.cone.friction);
          if (force * jump > deepest)
          {
            deepest = force * jump;
            edge.clear();
            add_force(at, force, edge);
          }
          if (at.cone.cohesion > 0)
          {
            resisted += at.cone.cohesion * (shear * jump);
            add_force(at, at.cone.cohesion * shear, cohesive);
          }
        }
        excess -= resisted;
        is_possible = is_possible && edge.empty();
        if (!edge.empty())
          program.add_column({edge.begin(), edge.end()}, 0);
        const int row = bodies.n_motions() + interface;
        if (resisted + motion[row] <= slack)
          return !edge.empty();
        cohesive[row] = 1;
        program.add_column({cohesive.begin(), cohesive.end()}, 0);
        return true;
      }

      const RigidBodies<dim> &bodies;
      const std::vector<Interface> &interfaces;
      const std::vector<double> &loads;
      LinearProgram program;

      /// The last dual solution, and what oppose() has found of it.
      std::vector<double> motion;
      double excess = 0;
      bool is_possible = true;
    };

    template <int dim>
    std::optional<LeavingBlock> find_leaving_block(const RigidBodies<dim> &bodies,
                                                   const std::vector<Bearing<dim>> &bearings,
                                                   const std::vector<double> &loads)
    {
      std::map<std::pair<int, int>, std::size_t> numbers;
      std::vector<std::vector<Bearing<dim>>> interfaces;
      for (const Bearing<dim> &at : bearings)
      {
        const auto place = numbers.try_emplace(std::minmax(at.below, at.above), numbers.size());
        interfaces.resize(numbers.size());
        interfaces[place.first->second].push_back(at);
      }
      const auto mechanism = LimitAnalysis<dim>(bodies, interfaces, loads).find_mechanism();
      if (!mechanism)
        return {};
      const std::vector<int> blocks = bodies.moving_blocks(*mechanism);
      for (std::size_t i = 0; i < std::min(blocks.size(), most_asked); ++i)
        if (LimitAnalysis<dim>(bodies, interfaces, loads, bodies.of_block(blocks[i]))
                .find_mechanism())
          return LeavingBlock{blocks[i], true};
      return LeavingBlock{blocks[0], false};
    }
  } // namespace

  template <int dim>
  BlockStatics<dim>::BlockStatics(const SystemData<dim> &system, const std::vector<bool> &may_part,
                                  const double negligible)
      : system(system), bodies(system, may_part), negligible(negligible)
  {
  }

  template <int dim>
  std::optional<LeavingBlock>
  BlockStatics<dim>::leaving_block(const la::Vector &f,
                                   const std::function<Cone(std::size_t)> &cone) const
  {
    if (bodies.n_motions() == 0)
      return {};

    const double unit = negligible / least_force;
    std::vector<double> loads = bodies.work_of(f);
    for (double &load : loads)
      load /= unit;

    MPI_Comm communicator = system.space.communicator();
    std::vector<Bearing<dim>> bearings;
    const auto add_point = [&](const std::size_t q)
    {
      const auto &patch = system.faces->patches[q / dim];
      if (patch.weight == 0 || !system.space.mesh.owns(patch.cell->index))
        return;
      const auto [below, above] = system.motions.blocks.of_patch(*patch.cell, *patch.geometry);
      if (bodies.of_block(below) == bodies.of_block(above))
        return;
      bearings.push_back({bodies.of_block(below), bodies.of_block(above), patch.points[q % dim],
                          frame_of(patch.geometry->normal), cone(q)});
      bearings.back().cone.cohesion *= patch.weight / unit;
      bearings.back().cone.tension *= patch.weight / unit;
    };
    mpi::share_errors(communicator,
                      [&]
                      {
                        for (std::size_t q = 0; q < system.faces->n_points(); ++q)
                          add_point(q);
                      });
    bearings = mpi::all_gather(bearings, communicator);

    // Faces that carry tension are as good as faces that are pressed together by it.
    for (const Bearing<dim> &at : bearings)
      if (at.cone.tension > 0)
        for (const auto &[body, sign] : {std::pair(at.below, 1.), std::pair(at.above, -1.)})
        {
          const Tensor<1, dim> force = sign * at.cone.tension * at.frame[0];
          bodies.for_each_motion(body, at.point,
                                 [&](const int k, const Tensor<1, dim> &velocity)
                                 { loads[k] += force * velocity; });
        }

    std::vector<LeavingBlock> found;
    if (mpi::rank(communicator) == 0)
      if (const auto block = find_leaving_block(bodies, bearings, loads))
        found.push_back(*block);
    found = mpi::all_gather(found, communicator);
    return found.empty() ? std::nullopt : std::optional(found[0]);
  }

  template class BlockStatics<2>;
  template class BlockStatics<3>;
} // namespace msxfem
