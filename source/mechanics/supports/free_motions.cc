#include "mechanics/supports/free_motions.h"

#include "base/disjoint_sets.h"
#include "base/mpi.h"
#include "mechanics/face_properties.h"

#include <msxfem/base/input_error.h>

#include <set>
#include <sstream>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// The motions of a group come from a dense factorisation.
    constexpr std::size_t max_modes_in_group = 15000;

    /// Calls `visit(below, above, point, normal, holds_normal, holds_shear)` at points of the owned
    /// joints between two blocks. Faces in contact count as joints that hold. Collective.
    template <int dim, typename Visitor>
    void for_each_joint_point(const SpaceData<dim> &space, const Blocks<dim> &blocks,
                              const Body<dim> &body, const Visitor &visit)
    {
      const FaceProperties<dim> law(space.network(), body);
      Rule<dim> rule;
      const auto visit_cell = [&](const CutCell<dim> &cell)
      {
        for (const auto &patch : cell.patches)
        {
          const auto [below, above] = blocks.of_patch(cell, patch);
          if (below == above || !(body.contact || law.may_be_joint(patch.fracture)))
            continue;
          facet_rule<dim>(patch.facet, {}, rule);
          for (const WeightedPoint<dim> &q : rule)
            visit(below, above, q.point, patch.normal,
                  body.contact || law.normal_stiffness(patch.fracture, q.point) > 0,
                  body.contact || law.shear_stiffness(patch.fracture, q.point) > 0);
        }
      };
      mpi::share_errors(space.communicator(),
                        [&]
                        {
                          for (const CutCell<dim> &cell : space.mesh.cut_cells())
                            if (space.mesh.owns(cell.index))
                              visit_cell(cell);
                        });
    }
  } // namespace

  Dense null_space_of_gram(const Dense &gram)
  {
    double largest = 1;
    for (int i = 0; i < gram.n_rows; ++i)
      largest = std::max(largest, gram(i, i));
    return null_space(gram, 1e-12 * largest);
  }

  template <int dim>
  Tensor<1, dim> FreeMotions<dim>::Cluster::motion(const int column, const Point<dim> &point) const
  {
    Tensor<1, dim> value;
    for (int k = 0; k < n_modes; ++k)
      value += motions(k, column) * frame.mode(k, point);
    return value;
  }

  template <int dim>
  FreeMotions<dim>::FreeMotions(const SpaceData<dim> &space, const Body<dim> &body,
                                const Constraints<dim> &constraints, const Stiffness *given)
      : blocks(space), space(space)
  {
    form_clusters(body, constraints);
    const std::vector<std::vector<int>> groups = find_motions(body, constraints);
    if (n_motions > 0 && given)
      drop_held_motions(groups, *given);
    if (n_motions > 0)
      place_springs(groups);
  }

  template <int dim>
  void FreeMotions<dim>::form_clusters(const Body<dim> &body, const Constraints<dim> &constraints)
  {
    std::vector<double> is_held(blocks.size());
    std::set<std::pair<int, int>> glued;
    for_each_joint_point(space, blocks, body,
                         [&](const int a, const int b, const auto &, const auto &,
                             const bool holds_normal, const bool holds_shear)
                         {
                           if (holds_normal || holds_shear)
                             is_held[a] = is_held[b] = 1;
                           if (holds_normal && holds_shear)
                             glued.emplace(a, b);
                         });
    touches_support.resize(blocks.size());
    for (const auto &support : constraints.supports())
      if (space.mesh.owns(support.node))
        touches_support[blocks.of_component(space.mesh.number(support.node), support.component)] =
            1;
    mpi::max(is_held, space.communicator());
    mpi::max(touches_support, space.communicator());

    DisjointSets sets(blocks.size());
    for (const auto &[a, b] : mpi::all_gather(
             std::vector<std::pair<int, int>>(glued.begin(), glued.end()), space.communicator()))
      sets.join(a, b);
    std::vector<double> volumes;
    for (int block = 0; block < blocks.size(); ++block)
    {
      const auto &shape = blocks.shape(block);
      if (is_held[block] + touches_support[block] == 0 &&
          shape.volume > Tolerances(space.grid()).merge * (shape.surface + shape.walls) / 8)
        ++n_free_blocks;
      const int first = sets.find(block);
      cluster_numbers.push_back(first == block ? clusters.size() : cluster_numbers[first]);
      clusters.resize(clusters.size() + (first == block ? 1 : 0));
      volumes.resize(clusters.size());

      Cluster &cluster = clusters[cluster_numbers.back()];
      cluster.frame.take_in(shape, volumes[cluster_numbers.back()], space.grid());
      cluster.largest_piece = std::max(cluster.largest_piece, shape.largest_piece);
    }
    const Point<dim> corner = space.grid().node(space.grid().n_cells);
    whole.frame = {corner / 2, corner.norm() / 2};
  }

  template <int dim>
  std::vector<std::vector<int>> FreeMotions<dim>::find_motions(const Body<dim> &body,
                                                               const Constraints<dim> &constraints)
  {
    // Each restraint is a linear form in the clusters' modes. The motions are the null space of the
    // sum of their squares.
    using Gram = std::array<double, n_modes * n_modes>;
    std::map<std::pair<int, int>, Gram> grams;
    const int whole_number = clusters.size();
    const auto add =
        [&](const int a, const int b, const Point<dim> &point, const Tensor<2, dim> &projector)
    {
      Gram &gram = grams[{a, b}];
      const auto mode = [&](const int cluster, const int k)
      { return (cluster == whole_number ? whole : clusters[cluster]).frame.mode(k, point); };
      for (int j = 0; j < n_modes; ++j)
        for (int i = 0; i < n_modes; ++i)
          gram[j * n_modes + i] += (a == b ? 1 : -1) * (mode(a, i) * projector * mode(b, j));
    };
    for (const auto &support : constraints.supports())
      if (space.mesh.owns(support.node))
      {
        Tensor<2, dim> projector;
        projector[support.direction][support.direction] = 1;
        const int block = blocks.of_component(space.mesh.number(support.node), support.component);
        for (const int cluster : {cluster_numbers[block], whole_number})
          add(cluster, cluster, space.grid().node(support.node), projector);
      }
    for_each_joint_point(
        space, blocks, body,
        [&](const int below, const int above, const Point<dim> &point, const Tensor<1, dim> &normal,
            const bool holds_normal, const bool holds_shear)
        {
          const std::array<int, 2> pair = {cluster_numbers[below], cluster_numbers[above]};
          if (pair[0] == pair[1] || holds_normal == holds_shear)
            return;
          const Tensor<2, dim> across = outer_product(normal, normal);
          const Tensor<2, dim> along = Tensor<2, dim>(unit_symmetric_tensor<dim>()) - across;
          for (const int a : pair)
            for (const int b : pair)
              add(a, b, point, holds_normal ? across : along);
        });
    const auto all = mpi::all_gather(
        std::vector<std::pair<std::pair<int, int>, Gram>>(grams.begin(), grams.end()),
        space.communicator());

    DisjointSets sets(whole_number + 1);
    for (const auto &[pair, gram] : all)
      sets.join(pair.first, pair.second);
    std::vector<std::vector<int>> groups(whole_number + 1);
    std::vector<int> offsets;
    for (int cluster = 0; cluster <= whole_number; ++cluster)
    {
      offsets.push_back(n_modes * groups[sets.find(cluster)].size());
      groups[sets.find(cluster)].push_back(cluster);
    }
    std::vector<Dense> matrices;
    for (const std::vector<int> &group : groups)
    {
      if (n_modes * group.size() > max_modes_in_group)
        throw InputError("Fractures: " + std::to_string(group.size()) +
                         " blocks are tied by joints that have only one of Normal stiffness and "
                         "Shear stiffness, and the limit is " +
                         std::to_string(max_modes_in_group / n_modes) + ". Give both.");
      matrices.emplace_back(n_modes * group.size(), n_modes * group.size());
    }
    for (const auto &[pair, gram] : all)
      for (int k = 0; k < n_modes * n_modes; ++k)
        matrices[sets.find(pair.first)](offsets[pair.first] + k % n_modes,
                                        offsets[pair.second] + k / n_modes) += gram[k];

    whole.motions = null_space_of_gram(matrices.back());
    groups.pop_back();
    for (std::size_t g = 0; g < groups.size(); ++g)
    {
      const Dense basis = null_space_of_gram(matrices[g]);
      for (const int number : groups[g])
      {
        Cluster &cluster = clusters[number];
        cluster.first_motion = n_motions;
        cluster.motions.reinit(n_modes, basis.n_columns);
        for (int j = 0; j < basis.n_columns; ++j)
          std::copy_n(basis.column(j) + offsets[number], n_modes, cluster.motions.column(j));
      }
      n_motions += basis.n_columns;
    }
    return groups;
  }

  template <int dim>
  typename FreeMotions<dim>::Work FreeMotions<dim>::work_of(const double *forces) const
  {
    const std::vector<double> zeros(n_motions + whole.motions.n_columns);
    Work work{zeros, zeros};
    space.mesh.for_each_owned_node(
        [&](const Index<dim> &node, const int number)
        {
          const double *first = forces + dim * space.first_function(number);
          const auto add = [&](const Cluster &cluster, const int function, const double sign)
          {
            Tensor<1, dim> force;
            std::copy_n(first + dim * function, dim, &force[0]);
            work.largest = std::max(work.largest, force.norm());
            const int offset = &cluster == &whole ? n_motions : cluster.first_motion;
            for (int j = 0; j < cluster.motions.n_columns && force.norm_square() > 0; ++j)
            {
              const Tensor<1, dim> motion = cluster.motion(j, space.grid().node(node));
              work.sums[offset + j] += sign * (force * motion);
              work.sizes[offset + j] += force.norm() * motion.norm();
            }
          };
          if (space.n_functions(number) == 0)
            return;
          const Cluster &own = cluster_of(blocks.of_component(number, 0));
          add(whole, 0, 1);
          add(own, 0, 1);
          for (int c = 1; c < space.n_components(number); ++c)
          {
            add(cluster_of(blocks.of_component(number, c)), c, 1);
            add(own, c, -1);
          }
        });
    mpi::sum(work.sums, space.communicator());
    mpi::sum(work.sizes, space.communicator());
    work.largest = mpi::max(work.largest, space.communicator());
    return work;
  }

  template <int dim>
  void FreeMotions<dim>::check_balance(const double *forces, const double largest_term) const
  {
    if (n_motions == 0)
      return;
    Work work = work_of(forces);
    work.largest = std::max(work.largest, mpi::max(largest_term, space.communicator()));
    for (const Cluster &cluster : clusters)
      for (int j = 0; j < cluster.motions.n_columns; ++j)
      {
        const int motion = cluster.first_motion + j;
        const double *amplitudes = cluster.motions.column(j);
        const bool moves = std::any_of(amplitudes, amplitudes + n_modes,
                                       [](const double a) { return std::abs(a) > 1e-3; });
        if (!moves || std::abs(work.sums[motion]) <= 1e-4 * (work.sizes[motion] + work.largest))
          continue;
        std::ostringstream message;
        message.precision(8);
        message << "The loads on "
                << (clusters.size() == 1 ? "the body, which is one free block,"
                                         : "the block round (");
        if (clusters.size() > 1)
          message << space.grid().to_user(cluster.frame.centre) << ")";
        message << " do not balance, and nothing keeps it from moving.";
        throw UnbalancedLoads(message.str(),
                              "Hold it with a Displacement on a side that it touches, give the "
                              "fractures a Normal stiffness and a Shear stiffness, or balance the "
                              "loads.");
      }
  }

  template class FreeMotions<2>;
  template class FreeMotions<3>;
} // namespace msxfem
