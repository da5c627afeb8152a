// Straight growth leaves last segments that are short and all but in line.

#include "support/networks.h"
#include "support/worst.h"

#include <msxfem/analysis/stress_intensity.h>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

MSXFEM_TEST(a_slight_bend_keeps_sneddons_factor)
{
  // Each end of each crack gets a segment of 0.002 to 2 cells, bent by 1e-9 to 1e-2 either way.
  // Nine cracks share a box, and are far enough apart to change each other by under 2%.
  const Grid<2> grid = cube<2>(0, 150, 150);
  Loads<2> loads;
  loads.fracture_pressure = constant<2>(1);
  double worst = 0;
  bool are_reliable = true;
  for (int seed = 0; seed < seed_count(12); ++seed)
  {
    std::mt19937 random(seed);
    const auto uniform = [&] { return random() / 4294967296.; };
    const auto along = [](const double angle)
    { return Point<2>(std::cos(angle), std::sin(angle)); };
    std::vector<Fracture<2>> cracks;
    for (const Index<2> &place : IndexBox<2>{}.grown(0, 3))
    {
      // A third lie along an axis within the cells, and a third on a line of the grid.
      const unsigned int kind = random() % 3;
      const double angle = kind == 0 ? 2 * numbers::PI * uniform() : random() % 4 * numbers::PI / 2;
      Point<2> centre(30 + 45 * place[0], 30 + 45 * place[1]);
      centre += uniform() * along(angle);
      centre += (kind == 2 ? 0 : uniform()) * along(angle + numbers::PI / 2);
      std::vector<Point<2>> &points = cracks.emplace_back().points;
      for (const double direction : {angle, angle + numbers::PI})
      {
        const double size = std::pow(10., -2 - 7 * uniform());
        const double bend = random() % 2 == 0 ? size : -size;
        const double length = 2 * std::pow(10., -3 * uniform());
        const Point<2> corner = centre + (5.2 - length) * along(direction);
        std::reverse(points.begin(), points.end());
        points.insert(points.end(), {corner, corner + length * along(direction + bend)});
      }
    }

    tip_enrichment = seed % 3 == 2 ? TipEnrichment::asymptotic : TipEnrichment::automatic;
    Problem<2> problem(grid, cracks, rock<2>(1, 0.25), {10});
    tip_enrichment = TipEnrichment::automatic;
    const std::vector<StressIntensity<2>> tips = compute_stress_intensity(problem.solve(loads, {}));
    are_reliable = are_reliable && tips.size() == 2 * cracks.size();
    const double exact = std::sqrt(5.2 * numbers::PI);
    for (const StressIntensity<2> &tip : tips)
    {
      const double error = std::hypot(tip.factors[0] - exact, tip.factors[1]) / exact;
      if (!(error < 0.06) || !tip.is_reliable)
        std::cerr << "seed " << seed << ", tip " << tip.point << ": " << error << '\n';
      keep_worst(worst, error);
      are_reliable = are_reliable && tip.is_reliable;
    }
  }
  check_below("error", worst, 0.06);
  check("all tips are there, and reliable", are_reliable);
}
