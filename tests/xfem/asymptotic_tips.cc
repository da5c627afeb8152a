// The cheaper enrichment of fronts.

#include "support/networks.h"
#include "support/surfaces.h"

#include <msxfem/analysis/stress_intensity.h>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  /// A regular polygon with the area of a circle, tilted about the y axis.
  Fracture<3> tilted_penny(const Point<3> &centre, const double radius)
  {
    constexpr int n = 32;
    const double reach = radius * std::sqrt(2 * numbers::PI / n / std::sin(2 * numbers::PI / n));
    Fracture<3> result;
    for (int i = 0; i < n; ++i)
    {
      const std::complex<double> z = std::polar(reach, 2 * numbers::PI * i / n);
      result.points.push_back(centre + Point<3>(0.8 * z.real(), z.imag(), 0.6 * z.real()));
    }
    return result;
  }
} // namespace

MSXFEM_TEST(asymptotic_fields_open_a_penny)
{
  // Sneddon: the energy is 8 (1 - nu^2) / 3, and K_I is 2 / sqrt(pi).
  tip_enrichment = TipEnrichment::asymptotic;
  Problem<3> problem(cube<3>(-3.5, 3.5, 28), {tilted_penny({0.03, 0.05, 0.02}, 1)},
                     rock<3>(1, 0.25, all_sides<3>()));
  const Displacement<3> displacement = problem.solve(unit_pressure<3>(), {});
  check_within("energy / exact", displacement.strain_energy() / 2.5, 0.94, 1);
  double worst = 0;
  for (const StressIntensity<3> &tip : compute_stress_intensity(displacement))
    worst = std::max(worst, std::abs(tip.factors[0] * std::sqrt(numbers::PI) / 2 - 1));
  check_below("error of K_I", worst, 0.05);
  check("a quarter of the tip unknowns",
        4 * problem.space.n_unknowns().tip ==
            EnrichedSpace<3>(problem.mesh, 0, TipEnrichment::four).n_unknowns().tip);
}

MSXFEM_TEST(many_fronts_get_the_asymptotic_fields)
{
  std::vector<Fracture<3>> pennies;
  for (int count = 1; count <= 9; ++count)
  {
    pennies.push_back(tilted_penny({0.5, 0.5, 0.25 + 0.05 * count}, 0.15));
    if (count < 8)
      continue;
    const TwoLevelMesh<3> mesh(FractureNetwork<3>(cube<3>(0, 1, 12), pennies), {4, 4, 4},
                               MPI_COMM_WORLD);
    check(
        std::to_string(count) + (count == 8 ? " fronts get four functions" : " get the fields"),
        EnrichedSpace<3>(mesh).n_unknowns().tip ==
            EnrichedSpace<3>(mesh, 0, count == 8 ? TipEnrichment::four : TipEnrichment::asymptotic)
                .n_unknowns()
                .tip);
  }
}
