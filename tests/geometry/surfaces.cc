// Facets that share edges are one fracture.

#include "support/surfaces.h"

#include "base/mpi.h"
#include "mechanics/system_data.h"
#include "support/contact.h"
#include "support/networks.h"

#include <msxfem/analysis/stress_intensity.h>

#include <random>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  double front_length(const FractureNetwork<3> &network)
  {
    double length = 0;
    for (const Front<3> &front : network.geometry().fronts)
      for (const auto &segment : front.segments)
        length += segment.a.distance(segment.b);
    return length;
  }

  Point<3> on_square(const double u, const double v)
  {
    return {0.23 + 0.5 * u, 0.26 + 0.5 * v, 0.42 + 0.1 * u + 0.07 * v};
  }

  /// Of a sphere round the origin, by the shares of a half and of a whole turn.
  Point<3> on_sphere(const double from_pole, const double round)
  {
    const double polar = numbers::PI * from_pole;
    const double azimuth = 2 * numbers::PI * round;
    return {std::sin(polar) * std::cos(azimuth), std::sin(polar) * std::sin(azimuth),
            std::cos(polar)};
  }

  /// A quarter of a spherical cap whose front has the radius one at 45 degrees.
  Problem<3> lens(const int n_rings, const double degrees, const int n_sectors = 0)
  {
    Body<3> body = rock<3>(1, 0.22);
    body.is_fixed[0][0] = body.is_fixed[2][1] = true;
    return {{{0, 0, -3.5}, {3.5, 3.5, 3.5}, {17, 17, 33}},
            triangles(n_rings, n_sectors > 0 ? n_sectors : n_rings,
                      [&](const double u, const double v) {
                        return std::sqrt(2.) * on_sphere(degrees / 180 * u, v / 4) -
                               Tensor<1, 3>({0, 0, 1.2});
                      }),
            body};
  }
} // namespace

MSXFEM_TEST(a_flat_surface_is_its_polygon)
{
  const Fracture<3> whole{{on_square(0, 0), on_square(1, 0), on_square(1, 1), on_square(0, 1)}};
  const auto solve = [](const std::vector<Fracture<3>> &facets)
  {
    Problem<3> problem(cube<3>(0, 1, 8), facets, rock<3>(1, 0.25, {4}));
    const Displacement<3> displacement = problem.solve(unit_pressure<3>());
    return std::array<double, 3>{displacement.strain_energy(),
                                 double(problem.space.n_unknowns().total()),
                                 double(compute_openings(displacement).unresolved.size())};
  };
  const std::array<double, 3> expected = solve({whole});
  const auto compare = [&](const std::string &what, const std::vector<Fracture<3>> &facets)
  {
    const std::array<double, 3> found = solve(facets);
    check_below(what + ": change of the energy", found[0] / expected[0] - 1, 2e-3);
    check(what + ": the same unknowns, and nothing unresolved",
          found[1] == expected[1] && found[2] == 0);
  };
  compare("2 triangles", triangles(1, 1, on_square));
  compare("7,200 triangles", triangles(60, 60, on_square));

  std::vector<Fracture<3>> mixed =
      triangles(3, 7, [](const double u, const double v) { return on_square(0.4 * u, v); });
  mixed.push_back({{on_square(0.4, 0), on_square(0.4, 1), on_square(1, 1), on_square(1, 0)}});
  mixed.push_back(mixed[0]);
  mixed.push_back({{on_square(0, 0), on_square(0, 0), on_square(0.4 / 3, 0)}});
  compare("hanging corners, a copy and a facet of no area", mixed);
}

MSXFEM_TEST(fronts_of_surfaces)
{
  const Grid<3> grid = cube<3>(0, 1, 8);
  const auto level = [](const double u, const double v)
  { return Point<3>(0.2 + 0.6 * u, 0.2 + 0.6 * v, 0.47); };
  std::vector<Fracture<3>> frame = triangles(3, 3, level);
  frame.erase(frame.begin() + 8, frame.begin() + 10);
  check_below("a hole has a front too: error of the length", front_length({grid, frame}) - 3.2,
              1e-9);

  std::vector<Fracture<3>> cross = triangles(40, 40, level);
  for (const Fracture<3> &facet : triangles(40, 40,
                                            [](const double u, const double v) {
                                              return Point<3>(0.5, 0.2 + 0.6 * v, 0.27 + 0.4 * u);
                                            }))
    cross.push_back(facet);
  const FractureNetwork<3> crossing(grid, cross);
  check("two meshes that cross along shared edges are two fractures",
        crossing.geometry().fronts.size() == 2);
  check_below("error of their fronts' length", front_length(crossing) - 4.4, 1e-3);

  // A wall that stands on a wavy floor, and shares its edges.
  const auto floor = [](const double u, const double v)
  { return Point<3>(u, v, 0.4 + 0.1 * std::sin(5 * u + 4 * v)); };
  std::vector<Fracture<3>> tee = triangles(50, 50, floor);
  for (const Fracture<3> &facet :
       triangles(30, 50,
                 [&](const double u, const double v)
                 { return (1 - u) * floor(0.4, v) + u * Point<3>(0.6, v, 1); }))
    tee.push_back(facet);
  const Problem<3> abutting(grid, tee, rock<3>(1, 0.25, all_sides<3>()));
  check("an abutment stays tight when the facets are simplified",
        abutting.network.geometry().fronts.empty() &&
            abutting.system.data().motions.blocks.size() == 3 &&
            abutting.network.geometry().facets.size() < tee.size() / 4);

  std::vector<Fracture<3>> halves = triangles(40, 40, level);
  for (std::size_t i = 0; i < halves.size(); ++i)
    halves[i].pressure = i < halves.size() / 4 ? 2 : 1;
  double force = 0;
  const FractureNetwork<3> pressed(grid, halves);
  for (const FractureFacet<3> &facet : pressed.geometry().facets)
    force += *halves[facet.fracture].pressure * measure<3>(facet.facet);
  check_below("facets keep their own pressure: error of its integral", force / (1.25 * 0.36) - 1,
              0.01);
}

MSXFEM_TEST(closed_surfaces_are_tight)
{
  double worst = 0;
  bool is_tight = true;
  for (int seed = 0; seed < seed_count(6); ++seed)
  {
    // Bumpy, with points on grid planes, and from coarse to far finer than the cells.
    std::mt19937 engine(seed);
    const auto draw = [&] { return engine() / 4294967296.; };
    const Point<3> centre(0.5, 0.5 + seed % 2 * 0.05 * draw(), 0.5 - seed % 3 * 0.02 * draw());
    const double bump = seed % 4 * 0.01;
    const double wave = 20 * draw();
    const int n = 4 + std::pow(60, draw());
    const std::vector<Fracture<3>> shell = triangles(
        n, 2 * n,
        [&](const double u, const double v)
        {
          const Point<3> x = on_sphere(u, v);
          return centre + (1. / 3 + bump * std::sin(wave * x[0]) * std::sin(wave * x[2])) * x;
        });
    double volume = 0;
    for (const Fracture<3> &facet : shell)
      volume += std::abs(cross_product_3d(facet.points[0] - centre, facet.points[1] - centre) *
                         (facet.points[2] - centre)) /
                6;
    const TwoLevelMesh<3> mesh(FractureNetwork<3>(cube<3>(0, 1, 6), shell), {3, 3, 3},
                               MPI_COMM_WORLD);
    const EnrichedSpace<3> space(mesh);
    const Blocks<3> blocks(space.data());
    if (blocks.size() != 2 || space.n_unknowns().tip > 0)
    {
      std::cerr << "seed " << seed << ": " << blocks.size() << " blocks\n";
      is_tight = false;
    }
    else
      worst = std::max(worst, std::abs(blocks.shape(1).volume / volume - 1));
  }
  check("each encloses one block, and has no front", is_tight);
  check_below("relative error of its volume", worst, 0.05);
}

MSXFEM_TEST(spherical_lens)
{
  Problem<3> problem = lens(100, 45);
  check("20,000 facets come down to under 500", problem.network.geometry().facets.size() < 500);
  const auto tips = compute_stress_intensity(problem.solve(unit_pressure<3>(), {}));
  std::array<double, 3> means = {};
  for (const StressIntensity<3> &tip : tips)
  {
    means[0] += tip.factors[0] / tips.size();
    means[1] += std::abs(tip.factors[1]) / tips.size();
    means[2] += tip.energy_release_rate / tips.size();
  }
  check("all are reliable",
        std::all_of(tips.begin(), tips.end(), [](const auto &tip) { return tip.is_reliable; }));

  // Martynenko and Ulitko's values, for an infinite body.
  const double penny = 2 / std::sqrt(numbers::PI);
  check_within("K_I / published", means[0] / (0.877 * penny), 0.95, 1.06);
  check_within("K_II / published", means[1] / (0.235 * penny), 0.9, 1.1);

  double gain = 0;
  for (const double sign : {-1, 1})
    gain += sign * lens(16, 45 + 3 * sign).solve(unit_pressure<3>(), {}).strain_energy();
  const double area =
      numbers::PI * (std::cos(42 * numbers::PI / 180) - std::cos(48 * numbers::PI / 180));
  check_within("G / energy gained by growth", means[2] / (gain / area), 0.95, 1.05);
}

MSXFEM_TEST(coarse_facets_sample_a_smooth_surface)
{
  const auto largest = [](const FractureNetwork<3> &network, const auto &distance)
  {
    double value = 0;
    for (const FractureFacet<3> &facet : network.geometry().facets)
      value = std::max(value, std::abs(distance(network.grid().to_user(middle<3>(facet.facet)))));
    return value / network.grid().smallest_spacing();
  };
  Problem<3> problem = lens(3, 45, 8);
  check_below("a cap of 40 facets: cells from its sphere",
              largest({{{0, 0, -1}, {2, 2, 1}, {25, 25, 25}}, problem.network.fractures()},
                      [](const Point<3> &x)
                      { return x.distance(Point<3>(0, 0, -1.2)) - std::sqrt(2.); }),
              0.015);
  const auto tips = compute_stress_intensity(problem.solve(unit_pressure<3>(), {}));
  std::array<double, 2> means = {};
  for (const StressIntensity<3> &tip : tips)
    for (int mode = 0; mode < 2; ++mode)
      means[mode] += std::abs(tip.factors[mode]) / tips.size() * std::sqrt(numbers::PI) / 2;
  check_within("K_I / published", means[0] / 0.877, 0.95, 1.06);
  check_within("K_II / published", means[1] / 0.235, 0.9, 1.1);

  const Grid<3> grid = cube<3>(0, 1, 40);
  double moved = 0;
  for (const double slope : {0.05, 0.1, 0.18, 0.27})
    for (const int n : {2, 4, 8})
    {
      const auto height = [&](const double x) { return 0.4 + slope * std::abs(x - 0.5); };
      const auto roof = [&](const double u, const double v)
      { return Point<3>(0.1 + 0.8 * u, 0.1 + 0.8 * v, height(0.1 + 0.8 * u)); };
      moved = std::max(moved, largest({grid, triangles(n, 5, roof)},
                                      [&](const Point<3> &x) { return x[2] - height(x[0]); }));
    }
  check_below("two panels at 6 to 30 degrees: cells moved", moved, 1e-4);

  const auto floor = [](const double u, const double v)
  { return Point<3>(u, v, 0.3 + 0.3 * (u - 0.4) * (u - 0.4) + 0.4 * (v - 0.5) * (v - 0.5)); };
  std::vector<Fracture<3>> tee = triangles(5, 5, floor);
  for (const Fracture<3> &facet :
       triangles(4, 5,
                 [&](const double u, const double v)
                 { return (1 - u) * floor(0.4, v) + u * Point<3>(0.4 + 0.2 * u, v, 1); }))
    tee.push_back(facet);
  const Problem<3> abutting(cube<3>(0, 1, 8), tee, rock<3>(1, 0.25, all_sides<3>()));
  check("an abutment and the sides stay tight",
        abutting.network.geometry().fronts.empty() &&
            abutting.system.data().motions.blocks.size() == 3 &&
            abutting.network.geometry().facets.size() > tee.size());
}

MSXFEM_TEST(curved_surfaces_carry_uniform_stress)
{
  const std::vector<Fracture<3>> saddle =
      triangles(12, 12,
                [](const double u, const double v) {
                  return on_square(u, v) + Tensor<1, 3>({0, 0, 0.5 * (u - 0.5) * (v - 0.5)});
                });
  const Grid<3> grid = cube<3>(0, 1, 6);
  Loads<3> loads = remote<3>(-unit_symmetric_tensor<3>());
  loads.fracture_pressure = constant<3>(1);
  check_below(
      "with a matching pressure: error of the energy",
      Problem<3>(grid, saddle, rock<3>(1, 0.25), {2}).solve(loads, {}).strain_energy() / 0.75 - 1,
      1e-6);

  loads = remote<3>(uniform_stress<3>({-1, -1, -1.2})({}));
  loads.friction_coefficient = constant<3>(0.6);
  ContactProblem<3> closed(grid, saddle, rock<3>(1, 0.25));
  check_below("stuck in contact: error of the energy",
              closed.solve(loads).strain_energy() / 0.87 - 1, 0.01);
}
