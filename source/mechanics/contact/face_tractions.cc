#include "mechanics/contact/face_tractions.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// In cells: how far the mean reaches, and how far near a tip, whose functions disturb it.
    constexpr double plain_reach = 1.5;
    constexpr double reach_at_tip = 3;

    /// In cells: within this distance of a tip, a traction does ever less work.
    constexpr double tip_zone = 4;

    /// As a share of a cell's side: below this size a patch is short.
    constexpr double short_patch = 0.2;

    /// In cells.
    template <int dim>
    double distance_between(const Grid<dim> &grid, const Point<dim> &a, const Point<dim> &b)
    {
      double square = 0;
      for (int axis = 0; axis < dim; ++axis)
        square += std::pow((a[axis] - b[axis]) / grid.spacing(axis), 2);
      return std::sqrt(square);
    }

    /// Evens out the tractions of closed patches.
    template <int dim>
    class Evening
    {
    public:
      struct Sample
      {
        Point<dim> centre;
        Tensor<1, dim> traction;
        Tensor<1, dim> neutral;
        FaceState state = FaceState::open;

        /// In cells.
        double distance_to_tip = std::numeric_limits<double>::max();

        /// From 0 to 1: how short it is.
        double shortness = 0;

        /// The sum of its neighbours' weights, each times affinity().
        double total = 0;

        /// Patches exchange forces if they are in one state, which keeps them in the cone, or if
        /// one is too short for its state to matter.
        double affinity(const Sample &other) const
        {
          return state == other.state ? 1 : std::max(shortness, other.shortness);
        }
      };

      explicit Evening(const ContactEquations<dim> &equations)
          : samples(equations.system.faces->patches.size()), faces(*equations.system.faces),
            network(equations.system.space.network())
      {
        std::vector<std::vector<const Front<dim> *>> fronts(network.fractures().size());
        for (const Front<dim> &front : network.geometry().fronts)
          fronts[front.fracture].push_back(&front);
        for (std::size_t p = 0; p < samples.size(); ++p)
        {
          const auto &patch = faces.patches[p];
          Sample &sample = samples[p];
          if (patch.weight == 0)
            continue;
          sample.centre = middle<dim>({patch.points.begin(), patch.points.end()});
          for (int i = 0; i < dim; ++i)
          {
            const ContactPoint<dim> &point = equations.points[dim * p + i];
            sample.traction += point.memory.traction / dim;
            sample.neutral += point.neutral_traction() / dim;
            sample.state = std::max(sample.state, point.memory.state);
          }
          const double side = std::pow(network.grid().cell_volume(), 1 - 1. / dim);
          sample.shortness = std::max(1 - dim * patch.weight / (short_patch * side), 0.);

          // Between blocks, the jump does not vanish anywhere.
          if (equations.points[dim * p].is_between_blocks)
            continue;
          for (const Front<dim> *front : fronts[surface_of(p)])
            for (const auto &segment : front->segments)
              sample.distance_to_tip = std::min(
                  sample.distance_to_tip,
                  distance_between(network.grid(), sample.centre,
                                   nearest_on_segment(segment.a, segment.b, sample.centre)));
        }
        for (std::size_t p = 0; p < samples.size(); ++p)
          for_each_neighbour(p, plain_reach,
                             [&](const Sample &other, const double weight, const Tensor<1, dim> &)
                             { samples[p].total += samples[p].affinity(other) * weight; });
      }

      /// What one patch gains from a neighbour, that one loses. Only a patch near a tip,
      /// whose own traction means little, simply takes the mean round it.
      Tensor<1, dim> traction(const std::size_t p) const
      {
        const Sample &own = samples[p];
        Tensor<1, dim> exchanged;
        for_each_neighbour(
            p, plain_reach,
            [&](const Sample &other, const double weight, const Tensor<1, dim> &more) {
              exchanged += own.affinity(other) * weight / std::max(own.total, other.total) * more;
            });
        const double doubt = std::clamp(tip_zone + 1 - own.distance_to_tip, 0., 1.);
        if (doubt == 0)
          return own.traction + exchanged;

        Tensor<1, dim> sum;
        double total = 0;
        for_each_neighbour(p,
                           std::clamp(reach_at_tip + (tip_zone - own.distance_to_tip) / 2,
                                      plain_reach, reach_at_tip),
                           [&](const Sample &, const double weight, const Tensor<1, dim> &more)
                           {
                             sum += weight * more;
                             total += weight;
                           });
        return own.traction + (1 - doubt) * exchanged + doubt / total * sum;
      }

      std::vector<Sample> samples;

    private:
      int surface_of(const std::size_t p) const
      {
        return network.geometry().surfaces[faces.patches[p].geometry->fracture];
      }

      /// Calls `visit(sample, weight, how much more its traction has changed)` for the closed
      /// patches in line with a closed one, itself among them.
      template <typename Visitor>
      void for_each_neighbour(const std::size_t p, const double reach, const Visitor &visit) const
      {
        const Sample &own = samples[p];
        if (own.state == FaceState::open)
          return;
        const Grid<dim> &grid = network.grid();
        const int n_cells = std::ceil(reach);
        for (const Index<dim> &cell : IndexBox<dim>::at(faces.patches[p].cell->index)
                                          .grown(n_cells, n_cells)
                                          .within(grid.cells()))
          for (auto [n, end] = faces.patches_of(cell); n < end; ++n)
          {
            const Sample &other = samples[n];
            const double alignment =
                faces.patches[n].geometry->normal * faces.patches[p].geometry->normal;
            if (other.state == FaceState::open || surface_of(n) != surface_of(p) ||
                std::abs(alignment) < 0.995)
              continue;
            const double weight =
                faces.patches[n].weight *
                std::max(0., 1 - distance_between(grid, own.centre, other.centre) / reach) *
                std::pow(std::clamp(other.distance_to_tip / tip_zone, 1e-3, 1.), 2);
            visit(other, weight,
                  std::copysign(1., alignment) * (other.traction - other.neutral) -
                      (own.traction - own.neutral));
          }
      }

      const ContactFaces<dim> &faces;
      const FractureNetwork<dim> &network;
    };

    /// Of a closed patch: the evened traction where its faces are rigid, brought back into the
    /// cone.
    template <int dim>
    Tensor<1, dim> closed_traction(const ContactEquations<dim> &equations,
                                   const Evening<dim> &evening, const std::size_t p)
    {
      // A joint's own stiffness smooths its traction, and ties it to the jump.
      const auto &patch = equations.system.faces->patches[p];
      const auto is_rigid = [&](const double compliance)
      { return compliance * patch.rigid_stiffness < 4; };
      const Tensor<1, dim> &normal = patch.geometry->normal;
      const Tensor<1, dim> &raw = evening.samples[p].traction;
      const bool is_stuck = evening.samples[p].state == FaceState::stick;
      const bool is_evened = is_rigid(patch.normal_compliance[0]);
      const Tensor<1, dim> across = is_evened ? evening.traction(p) : raw;
      const Tensor<1, dim> &along = is_stuck && is_rigid(patch.shear_compliance[0]) ? across : raw;
      double tension = 0;
      for (int i = 0; i < dim; ++i)
        tension += equations.points[dim * p + i].tension() / dim;
      const double compression = std::max(-(across * normal), 0 - tension);
      Tensor<1, dim> shear = along - (along * normal) * normal;
      double limit = 0;
      for (int i = 0; i < dim; ++i)
        limit += equations.points[dim * p + i].strength(std::max(compression, 0.)) / dim;
      const bool is_at_limit = !is_stuck && is_evened && shear.norm() > 1e-9 * equations.stress;
      if (is_at_limit || shear.norm() > limit)
        shear *= limit / shear.norm();
      return shear - compression * normal;
    }
  } // namespace

  template <int dim>
  FaceTractions<dim> read_tractions(const ContactEquations<dim> &equations)
  {
    const Evening<dim> evening(equations);
    FaceTractions<dim> result;
    result.patches.resize(evening.samples.size());
    std::vector<Tensor<1, dim>> tractions(evening.samples.size());
    equations.for_each_point(
        [&](const std::size_t q)
        {
          const std::size_t p = q / dim;
          const ContactPoint<dim> &point = equations.points[q];
          auto &found = result.patches[p];
          const bool is_first = q % dim == 0;
          found.state = evening.samples[p].state;
          if (is_first)
            found.is_shut =
                found.state != FaceState::open || equations.system.faces->patches[p].is_bonded;
          found.is_shut = found.is_shut && point.shuts_tight();
          found.is_locked = (is_first || found.is_locked) && point.is_locked();
          found.give[q % dim] = point.give();
          found.frictional_slip += point.frictional_slip() / dim;
          if (is_first && found.state != FaceState::open && equations.weights[q] > 0)
            tractions[p] = closed_traction(equations, evening, p);
        });
    equations.local_mean.ghosts.update(tractions, 1);
    for (std::size_t p = 0; p < tractions.size(); ++p)
      result.patches[p].traction = tractions[p];
    return result;
  }

  template FaceTractions<2> read_tractions(const ContactEquations<2> &);
  template FaceTractions<3> read_tractions(const ContactEquations<3> &);
} // namespace msxfem
