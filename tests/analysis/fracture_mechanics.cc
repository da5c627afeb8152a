#include "base/mpi.h"
#include "support/problem.h"

#include <msxfem/analysis/openings.h>
#include <msxfem/analysis/stress_intensity.h>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  const double root_pi = std::sqrt(numbers::PI);

  template <int dim>
  StressIntensity<dim> tip_near(const Displacement<dim> &displacement, const Point<dim> &point)
  {
    const auto tips = compute_stress_intensity(displacement);
    return *std::min_element(tips.begin(), tips.end(),
                             [&](const auto &a, const auto &b)
                             { return a.point.distance(point) < b.point.distance(point); });
  }

  /// K_I^2 + K_II^2 over what the energy released by a small advance of the tip at `end` gives.
  /// That holds for any loads, since the total potential is minus the stored energy.
  double against_energy_release(const Body<2> &body, const Loads<2> &loads,
                                const double tip_modulus, std::vector<Fracture<2>> fractures)
  {
    const Grid<2> grid = cube<2>(-2, 2, 60);
    const Point<2> end = fractures[0].points.back();
    const StressIntensity<2> tip =
        tip_near(Problem<2>(grid, fractures, body, {8, 0.25}).solve(loads), end);
    double release = 0;
    for (const double step : {-0.01, 0.01})
    {
      fractures[0].points.back() = end + step * tip.ahead;
      Problem<2> problem(grid, fractures, body, {8, 0.25});
      const Displacement<2> displacement = problem.solve(loads);
      release += (displacement.strain_energy() + displacement.joint_energy()) / (2 * step);
    }
    return (std::pow(tip.factors[0], 2) + std::pow(tip.factors[1], 2)) / (tip_modulus * release);
  }
} // namespace

MSXFEM_TEST(inclined_crack)
{
  const double c = std::cos(0.5);
  const double s = std::sin(0.5);
  Problem<2> problem(cube<2>(-12, 12, 192), {fracture<2>({-c, -s, c, s})}, rock<2>(1, 0.25), {8});
  const Displacement<2> pulled = problem.solve(tension<2>(), {});
  for (const StressIntensity<2> &tip : compute_stress_intensity(pulled))
  {
    check_within("K_I / exact", tip.factors[0] / (root_pi * c * c), 0.985, 1.015);
    check_within("K_II / exact", tip.factors[1] / (root_pi * c * s), 0.985, 1.015);
    check("reliable", tip.is_reliable);
  }

  // The faces move apart as an ellipse, by 4 sigma / E' in the middle.
  const Openings<2> openings = compute_openings(pulled);
  double area = 0;
  double slid = 0;
  double first_moment = 0;
  for (const FracturePatch<2> &patch : openings.patches)
  {
    area += patch.measure * patch.middle.opening;
    slid += patch.measure * (patch.middle.slip * cross_product_2d(patch.normal));
    first_moment += patch.measure * patch.distance;
  }
  const double ellipse = 2 * numbers::PI * 0.9375;
  check_within("opened area / exact", mpi::sum(area, MPI_COMM_WORLD) / (ellipse * c * c), 0.97,
               1.03);
  check_within("slip / exact", mpi::sum(slid, MPI_COMM_WORLD) / (ellipse * c * s), 0.97, 1.03);
  check_below("error of the mean distance along the trace",
              mpi::sum(first_moment, MPI_COMM_WORLD) / 2 - 1, 1e-6);
  check("no overlap in tension", openings.overlap_fraction == 0);
  check_within(
      "overlap in compression",
      compute_openings(problem.solve(remote<2>(-unit_symmetric_tensor<2>()), {})).overlap_fraction,
      0.99, 1);

  Loads<2> pressure;
  pressure.fracture_pressure = constant<2>(1);
  check_within("pressurised, K_I / exact",
               tip_near(problem.solve(pressure, {}), {c, s}).factors[0] / root_pi, 0.985, 1.015);
  pressure.initial_stress = [](const Point<2> &) { return -0.25 * unit_symmetric_tensor<2>(); };
  pressure.traction = remote<2>(-0.25 * unit_symmetric_tensor<2>()).traction;
  check_within("against an in-situ stress, K_I / exact",
               tip_near(problem.solve(pressure, {}), {c, s}).factors[0] / (0.75 * root_pi), 0.985,
               1.015);
}

MSXFEM_TEST(collinear_cracks)
{
  // Cracks over a < |x| < b, whose inner tips are three cells apart. Sadowsky's solution.
  const double a = 0.15;
  const double b = 1.15;
  const double k = std::sqrt(1 - a * a / (b * b));
  const double exact = std::sqrt(numbers::PI / a) *
                       (b * b * std::comp_ellint_2(k) / std::comp_ellint_1(k) - a * a) /
                       std::sqrt(b * b - a * a);
  Problem<2> problem(cube<2>(-10, 10, 200),
                     {fracture<2>({-b, 0.03, -a, 0.03}), fracture<2>({a, 0.03, b, 0.03})},
                     rock<2>(1, 0.25), {8, 0.15});
  check_within("inner K_I / exact",
               tip_near(problem.solve(tension<2>(), {}), {a, 0}).factors[0] / exact, 0.98, 1.02);
}

MSXFEM_TEST(intensity_matches_energy_release)
{
  const std::vector<Fracture<2>> kinked = {fracture<2>({-0.9, -0.2, 0.3, 0.1, 0.5, 0.23})};
  const Body<2> uniform = rock<2>(1, 0.25, {2});
  Loads<2> loads = tension<2>();
  const double modulus = 1 / 0.9375;
  check_within("after a kink", against_energy_release(uniform, loads, modulus, kinked), 0.97, 1.03);

  Body<2> graded = uniform;
  graded.stiffness = [](const Point<2> &x)
  { return isotropic_stiffness<2>(std::exp(1.5 * (x[0] - 0.5)), 0.25); };
  check_within("in graded rock", against_energy_release(graded, loads, modulus, kinked), 0.9, 1.1);

  Body<2> jointed = uniform;
  jointed.normal_stiffness = jointed.shear_stiffness = constant<2>(1);
  loads.body_force = [](const Point<2> &) { return Tensor<1, 2>({0.1, 0.5}); };
  loads.fracture_pressure = constant<2>(0.7);
  check_within("with a joint, pressure, body force and a neighbour",
               against_energy_release(jointed, loads, modulus,
                                      {kinked[0], fracture<2>({0.63, -0.6, 0.7, 0.9})}),
               0.97, 1.03);
}

MSXFEM_TEST(too_small_for_the_mesh)
{
  const Grid<2> grid = cube<2>(0, 10, 20);
  Problem<2> problem(grid, {fracture<2>({5.1, 5.2, 5.3, 5.2}), fracture<2>({2, 2, 2, 2})},
                     rock<2>(1, 0.25));
  const Displacement<2> pulled = problem.solve(tension<2>());
  check("both are unresolved", compute_openings(pulled).unresolved == std::vector{0, 1});
  check_below("they cut nothing: change of the energy", pulled.strain_energy() / (50 * 0.9375) - 1,
              1e-12);
  const StressIntensity<2> tip = tip_near(pulled, {5.3, 5.2});
  check("the tip is flagged", !tip.is_reliable);
  check_below("its estimate's error", tip.factors[0] / std::sqrt(0.1 * numbers::PI) - 1, 1e-9);

  Problem<2> crowded(grid, {fracture<2>({1, 5.2, 5.3, 5.2}), fracture<2>({5.5, 2, 5.5, 8})},
                     rock<2>(1, 0.25));
  const Displacement<2> near_miss = crowded.solve(tension<2>());
  check("a tip within a cell of another fracture is flagged",
        !tip_near(near_miss, {5.3, 5.2}).is_reliable);
  check("long fractures are resolved", compute_openings(near_miss).unresolved.empty());
}

MSXFEM_TEST(inclined_penny_crack)
{
  // Kassir and Sih, in the frame with x1 outward, x2 along the normal and x3 = x1 x x2.
  const double nu = 0.25;
  Problem<3> problem(cube<3>(-3.5, 3.5, 30),
                     {disc({0.03, 0.05, 0.02}, Tensor<1, 3>({1, 0.4, 1.2}), 1)}, rock<3>(1, nu));
  const auto tips = compute_stress_intensity(problem.solve(tension<3>(), {}));
  std::array<double, 3> errors = {};
  for (const StressIntensity<3> &tip : tips)
  {
    const Tensor<1, 3> traction({0, 0, tip.normal[2]});
    const double shear = 4 / (2 - nu) / root_pi;
    const std::array<double, 3> exact = {
        2 / root_pi * (traction * tip.normal), shear * (traction * tip.ahead),
        shear * (1 - nu) * (traction * cross_product_3d(tip.ahead, tip.normal))};
    for (int mode = 0; mode < 3; ++mode)
      errors[mode] = std::max(errors[mode], std::abs(tip.factors[mode] - exact[mode]) / exact[0]);
  }
  check("points all round the front", tips.size() >= 8);
  check_below("largest error of K_I, over K_I", errors[0], 0.06);
  check_below("largest error of K_II, over K_I", errors[1], 0.08);
  check_below("largest error of K_III, over K_I", errors[2], 0.08);
}

MSXFEM_TEST(extrusion_gives_plane_strain)
{
  const std::vector<std::vector<double>> traces = {{0.21, 0.33, 0.78, 0.61}, {0.47, 0, 0.55, 0.77}};
  std::vector<Fracture<2>> lines;
  std::vector<Fracture<3>> walls;
  for (const std::vector<double> &t : traces)
  {
    lines.push_back(fracture<2>(t));
    walls.push_back(
        fracture<3>({t[0], t[1], 0, t[2], t[3], 0, t[2], t[3], 0.25, t[0], t[1], 0.25}));
  }
  Problem<2> plane(cube<2>(0, 1, 16), lines, rock<2>(1, 0.25, {2}));
  const Displacement<2> flat = plane.solve(tension<2>());

  Body<3> body = rock<3>(1, 0.25, {2});
  body.is_fixed[4][2] = body.is_fixed[5][2] = true;
  Loads<3> loads;
  loads.traction[3][1] = constant<3>(1);
  Problem<3> slab({{}, {1, 1, 0.25}, {16, 16, 4}}, walls, body);
  const Displacement<3> solid = slab.solve(loads, {});
  check_below("difference in energy", solid.strain_energy() / (0.25 * flat.strain_energy()) - 1,
              1e-3);
  check_within("ratio of K_I",
               tip_near(solid, {0.21, 0.33, 0.125}).factors[0] /
                   tip_near(flat, {0.21, 0.33}).factors[0],
               0.97, 1.03);
}
