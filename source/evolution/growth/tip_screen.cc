#include "evolution/growth/tip_screen.h"

#include "analysis/field/cell_field.h"
#include "analysis/tips/chosen_tips.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// K_I and K_II, but for their signs, from the jump in the cells round a tip.
    Tensor<1, 2> estimate_factors(const Displacement<2> &displacement, PatchBasis<2> &basis,
                                  const Front<2>::Segment &tip)
    {
      const SpaceData<2> &space = displacement.system().space;
      const Index<2> centre = space.grid().cell_at(tip.a);
      Tensor<1, 2> jump;
      double shape = 0;
      for (const Index<2> &cell : IndexBox<2>::at(centre).grown(1, 1).within(space.grid().cells()))
        if (const CutCell<2> *cut = space.mesh.cut_cell(cell))
          for (const auto &patch : cut->patches)
            if (patch.fracture == tip.fracture)
            {
              const Point<2> point = middle<2>(patch.facet);
              const double length = measure<2>(patch.facet);
              basis.reinit(*cut, patch, Accuracy::rough);
              jump += std::copysign(length, patch.normal * tip.normal) *
                      jump_at(basis, displacement.values(), point);
              shape += length * std::sqrt(point.distance(tip.a) / (2 * numbers::PI));
            }
      // The modulus of plane strain is at most four shear moduli.
      return shape > 0 ? displacement.system().stiffness(centre)[0][1][0][1] / (2 * shape) * jump
                       : Tensor<1, 2>();
    }
  } // namespace

  Increments::Tips TipScreen::candidates(const Displacement<2> &displacement,
                                         const Increments &increments)
  {
    const Grid<2> &grid = displacement.system().space.grid();
    PatchBasis<2> basis(displacement.system().space);
    const auto before = std::exchange(known, {});
    std::map<std::pair<double, double>, Known *> computed;
    const auto may_grow = [&](const Front<2>::Segment &tip)
    {
      const std::pair key(tip.a[0], tip.a[1]);
      const Point<2> point = grid.to_user(tip.a);
      const Tensor<1, 2> estimate = estimate_factors(displacement, basis, tip);

      // Where the jump is much less than the factors would give, it tells nothing.
      if (const auto last = before.find(key);
          last != before.end() && last->second.estimate.norm() > 0.5 * last->second.intensity &&
          last->second.intensity + 2 * (estimate - last->second.estimate).norm() <
              0.85 * increments.resistance(point))
      {
        known[key] = last->second;
        return false;
      }
      computed[{point[0], point[1]}] = &(known[key] = {0, estimate});
      return true;
    };
    Increments::Tips tips = compute_stress_intensity(displacement, TipChoice<2>{may_grow});
    for (const StressIntensity<2> &tip : tips)
      if (const auto own = computed.find({tip.point[0], tip.point[1]}); own != computed.end())
        own->second->intensity = greatest_hoop_stress(tip).intensity;
    return tips;
  }
} // namespace msxfem
