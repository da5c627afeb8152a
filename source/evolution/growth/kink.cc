#include "analysis/field/cell_field.h"
#include "base/mpi.h"

#include <msxfem/growth/kink.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// In cells.
    constexpr int t_stress_reach = 3;

    double t_stress_at(const Displacement<2> &displacement, CellField<2> &field,
                       const StressIntensity<2> &tip)
    {
      const Grid<2> &grid = displacement.system().space.grid();
      const Point<2> origin = grid.to_local(tip.point);
      const IndexBox<2> cells = IndexBox<2>::at(grid.cell_at(origin))
                                    .grown(t_stress_reach, t_stress_reach)
                                    .within(grid.cells());
      double sum = 0;
      double total = 0;
      for (const Index<2> &cell : cells)
      {
        const SplitStiffness<2> rock = displacement.system().rock(cell);
        field.integrate(
            cell, Accuracy::reduced,
            [&](const WeightedPoint<2> &q)
            {
              const Tensor<1, 2> offset = q.point - origin;
              const double share =
                  std::hypot(offset[0] / grid.spacing(0), offset[1] / grid.spacing(1)) /
                  t_stress_reach;
              if (share >= 1 || offset * tip.ahead <= 0)
                return;
              const double theta = std::atan2(offset * tip.normal, offset * tip.ahead);
              const double singular =
                  -(tip.factors[0] * std::sin(theta) * std::sin(1.5 * theta) +
                    tip.factors[1] *
                        (2 * std::sin(theta / 2) + std::sin(theta) * std::cos(1.5 * theta))) /
                  std::sqrt(2 * numbers::PI * offset.norm());
              const SymmetricTensor<2, 2> stress =
                  field.stress(rock) + initial_stress(displacement, q.point);
              const double weight = q.weight * share * (1 - share) * std::pow(std::cos(theta), 2);
              sum += weight *
                     (tip.ahead * stress * tip.ahead - tip.normal * stress * tip.normal - singular);
              total += weight;
            });
      }
      return total > 0 ? sum / total : 0;
    }
  } // namespace

  Kink greatest_hoop_stress(const StressIntensity<2> &tip, const double t_stress,
                            const double length)
  {
    const double opening = std::max(tip.factors[0], 0.);
    const double shear = std::abs(tip.factors[1]);

    // Angles count away from the sign of K_II.
    double angle =
        2 * std::atan2(2 * shear, opening + std::sqrt(opening * opening + 8 * shear * shear));
    const double intensity = std::cos(angle / 2) * (opening * std::pow(std::cos(angle / 2), 2) +
                                                    1.5 * shear * std::sin(angle));

    // A tension would turn the tip further. It does so over the next steps, and more stably.
    if (const double restraint = -2 * std::sqrt(2 * length / numbers::PI) * t_stress; restraint > 0)
    {
      const auto shear_at_end = [&](const double a)
      {
        return std::cos(a / 2) / 2 * (shear * (3 * std::cos(a) - 1) - opening * std::sin(a)) -
               restraint * std::sin(a) * std::cos(a);
      };
      double low = 0;
      for (int halving = 0; halving < 50; ++halving)
        (shear_at_end((low + angle) / 2) > 0 ? low : angle) = (low + angle) / 2;
    }
    angle = tip.factors[1] > 0 ? -angle : angle;
    return {angle, intensity, std::cos(angle) * tip.ahead + std::sin(angle) * tip.normal};
  }

  std::vector<double> compute_t_stress(const Displacement<2> &displacement,
                                       const std::vector<StressIntensity<2>> &tips)
  {
    const SpaceData<2> &space = displacement.system().space;
    CellField<2> field(displacement);
    std::vector<double> stresses(tips.size());
    mpi::share_errors(
        space.communicator(),
        [&]
        {
          for (std::size_t i = 0; i < tips.size(); ++i)
            if (space.mesh.owns(space.grid().cell_at(space.grid().to_local(tips[i].point))))
              stresses[i] = t_stress_at(displacement, field, tips[i]);
        });
    mpi::sum(stresses, space.communicator());
    return stresses;
  }
} // namespace msxfem
