#include "analysis/tips/chosen_tips.h"
#include "analysis/tips/reliability.h"
#include "base/mpi.h"

#include <msxfem/analysis/stress_intensity.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// The contact patch of a fracture that is nearest to a local point, if there is contact.
    template <int dim>
    std::optional<std::size_t> nearest_contact(const Displacement<dim> &displacement,
                                               const int fracture, const Point<dim> &point)
    {
      return displacement.face_tractions() ? displacement.system().faces->nearest(point, fracture)
                                           : std::nullopt;
    }

    /// Rigid faces give a little, which the integral would take for a singularity. Where they are
    /// shut there is no opening, and where they have never slid no slip. In isotropic rock that
    /// means no K_I, and no other factor.
    template <int dim>
    void heed_contact(const Displacement<dim> &displacement,
                      const std::array<double, dim> &compliances, const double coupling,
                      StressIntensity<dim> &tip)
    {
      const SystemData<dim> &system = displacement.system();
      const auto q =
          nearest_contact(displacement, tip.fracture, system.space.grid().to_local(tip.point));
      if (!q)
        return;
      const auto &patch = system.faces->patches[*q];
      const auto &state = displacement.face_tractions()->patches[*q];
      std::array<double, dim> &factors = tip.factors;
      const bool is_stuck = state.is_locked;
      const double closed = is_stuck ? 0 : 0 - coupling / compliances[0] * factors[1];
      if (state.is_shut)
        factors[0] = closed;
      else if (patch.normal_compliance[0] == 0)
        factors[0] = std::max(factors[0], closed);
      if (is_stuck)
      {
        std::fill(factors.begin() + 1, factors.end(), 0.);
        factors[1] -= coupling / compliances[1] * factors[0];
      }
    }

    /// How far a fracture reaches from a local point.
    template <int dim>
    double length_from(const FractureNetwork<dim> &network, const Front<dim> &front,
                       const Point<dim> &origin)
    {
      double length = 0;
      for (const Point<dim> &point : network.fractures()[front.fracture].points)
        length = std::max(length, network.grid().to_local(point).distance(origin));
      for (const auto &segment : front.segments)
        length = std::max(length, segment.a.distance(origin));
      return length;
    }

    /// For a fracture too small for any domain: the factors of a lone crack or disc of its size,
    /// under the mean stress round it.
    template <int dim>
    std::array<double, dim> estimate(const Displacement<dim> &displacement, const Front<dim> &front,
                                     const FrontFrame<dim> &frame)
    {
      const SystemData<dim> &system = displacement.system();
      const Grid<dim> &grid = system.space.grid();
      CellField<dim> field(displacement);
      SymmetricTensor<2, dim> stress;
      const IndexBox<dim> cells =
          IndexBox<dim>::at(grid.cell_at(frame.origin)).grown(2, 2).within(grid.cells());
      double volume = 0;
      for (const Index<dim> &cell : cells)
      {
        const SplitStiffness<dim> rock = system.rock(cell);
        field.integrate(cell, Accuracy::rough,
                        [&](const WeightedPoint<dim> &q)
                        {
                          stress += q.weight *
                                    (field.stress(rock) + initial_stress(displacement, q.point));
                          volume += q.weight;
                        });
      }
      stress /= volume;
      Tensor<1, dim> traction = frame.axes * (stress * frame.axes[1]);
      if (const auto q = nearest_contact(displacement, front.fracture, frame.origin))
        traction -= (system.faces->patches[*q].geometry->normal * frame.axes[1]) * frame.axes *
                    displacement.face_tractions()->patches[*q].traction;
      traction[1] += FaceProperties<dim>(system.space.network(), system.body)
                         .pressure(displacement.loads(), front.fracture, frame.origin);
      std::swap(traction[0], traction[1]);

      const double radius = length_from(system.space.network(), front, frame.origin) / 2;
      std::array<double, dim> factors;
      for (int mode = 0; mode < dim; ++mode)
        factors[mode] =
            traction[mode] * std::sqrt(radius * (dim == 2 ? numbers::PI : 4 / numbers::PI));
      return factors;
    }

    template <int dim>
    struct FrontSample
    {
      std::uint64_t key;

      /// Among all ranks' samples.
      int number;
      int front;
      typename Front<dim>::Segment segment;
    };

    /// In Morton's order, so that the domain of each overlaps those just before.
    template <int dim>
    std::vector<FrontSample<dim>> owned_samples(const SpaceData<dim> &space)
    {
      const std::vector<Front<dim>> &fronts = space.network().geometry().fronts;
      std::vector<FrontSample<dim>> samples;
      int count = 0;
      for (int front = 0; front < int(fronts.size()); ++front)
        for (const auto &segment :
             sample_front(fronts[front], 3 * std::pow(space.grid().cell_volume(), 1. / dim)))
        {
          const Index<dim> cell = space.grid().cell_at(segment.a);
          std::uint64_t key = 0;
          for (int bit = 0; bit < 60; ++bit)
            key |= std::uint64_t((cell[bit % dim] >> (bit / dim)) & 1) << bit;
          if (++count; space.mesh.owns(cell))
            samples.push_back({key, count, front, segment});
        }
      std::sort(samples.begin(), samples.end(),
                [](const auto &a, const auto &b) { return a.key < b.key; });
      return samples;
    }

    template <int dim>
    StressIntensity<dim> evaluate(const Displacement<dim> &displacement,
                                  InteractionIntegral<dim> &integral, const int number,
                                  const typename Front<dim>::Segment &sample)
    {
      const SpaceData<dim> &space = displacement.system().space;
      const Grid<dim> &grid = space.grid();
      const Front<dim> &front = space.network().geometry().fronts[number];
      const double size = std::pow(grid.cell_volume(), 1. / dim);
      const FrontFrame<dim> frame = fit_frame(front, sample, 3 * size);
      StressIntensity<dim> result{front.fracture, grid.to_user(sample.a), frame.axes[0],
                                  frame.axes[1]};

      // On flat cells too, the domain must stay within the cells that this rank knows.
      bool is_at_sample = frame.origin.distance(sample.a) <= size / 2;
      for (int axis = 0; axis < dim; ++axis)
        is_at_sample &= std::abs(frame.origin[axis] - sample.a[axis]) <= grid.spacing(axis) / 2;

      const double length = length_from(space.network(), front, sample.a);
      std::optional<std::array<double, dim>> compliances;
      double coupling = 0;
      for (const double radius : {dim == 2 ? intensity_reach : 3.5, 3., 2., 1.4})
        if (frame.curvature * radius * size <= 0.8 && is_at_sample)
          if (const auto found = integral.compute(number, frame, radius, length))
          {
            result.factors = found->factors[0];
            result.is_reliable = can_be_trusted(displacement.system(), frame, radius, *found);
            compliances = found->compliances;
            coupling = found->coupling;
            break;
          }
      if (!compliances)
      {
        FrontFrame<dim> at_sample = frame;
        at_sample.origin = sample.a;
        result.factors = estimate(displacement, front, at_sample);
        const auto rock = stiffness_near(displacement.system(), sample.a);
        const AuxiliaryField<dim> field({lame_of(rock), lame_of(rock)}, length,
                                        anisotropic_field(rock, frame));
        compliances = field.compliances();
        coupling = field.coupling();
      }
      heed_contact<dim>(displacement, *compliances, coupling, result);
      result.energy_release_rate += 2 * coupling * result.factors[0] * result.factors[1];
      for (int mode = 0; mode < dim; ++mode)
        result.energy_release_rate += (*compliances)[mode] * std::pow(result.factors[mode], 2);
      return result;
    }
  } // namespace

  template <int dim>
  std::vector<StressIntensity<dim>> compute_stress_intensity(const Displacement<dim> &displacement)
  {
    return compute_stress_intensity(displacement, TipChoice<dim>());
  }

  template <int dim>
  std::vector<StressIntensity<dim>> compute_stress_intensity(const Displacement<dim> &displacement,
                                                             const TipChoice<dim> &choice)
  {
    const SpaceData<dim> &space = displacement.system().space;

    InteractionIntegral<dim> integral(displacement);
    std::vector<std::pair<int, StressIntensity<dim>>> found;
    std::vector<double> is_pinched(space.network().fractures().size());
    const auto evaluate_owned = [&]
    {
      for (const auto &[key, count, front, sample] : owned_samples(space))
      {
        if (!choice.accepts || choice.accepts(sample))
          found.emplace_back(count, evaluate(displacement, integral, front, sample));
        if constexpr (dim == 2)
          if (leaves_a_ligament(space, sample))
            is_pinched[sample.fracture] = 1;
      }
    };
    mpi::share_errors(space.communicator(), evaluate_owned);

    mpi::max(is_pinched, space.communicator());
    for (auto &[count, tip] : found)
      tip.is_reliable = tip.is_reliable && is_pinched[tip.fracture] == 0;
    found = mpi::all_gather(found, space.communicator());
    std::sort(found.begin(), found.end(),
              [](const auto &a, const auto &b) {
                return std::tie(a.second.fracture, a.first) < std::tie(b.second.fracture, b.first);
              });
    std::vector<StressIntensity<dim>> result(found.size());
    std::transform(found.begin(), found.end(), result.begin(),
                   [](const auto &entry) { return entry.second; });
    return result;
  }

  template std::vector<StressIntensity<2>> compute_stress_intensity(const Displacement<2> &);
  template std::vector<StressIntensity<3>> compute_stress_intensity(const Displacement<3> &);
  template std::vector<StressIntensity<2>> compute_stress_intensity(const Displacement<2> &,
                                                                    const TipChoice<2> &);
} // namespace msxfem
