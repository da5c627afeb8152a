// Stress intensity factors at contrasts of stiffness and at sides, and the flag that goes with
// them.

#include "support/networks.h"
#include "support/surfaces.h"

#include <msxfem/analysis/stress_intensity.h>

#include <random>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  template <int dim>
  Body<dim> layers(const Tensor<1, dim> &normal, const double offset, const double ratio)
  {
    Body<dim> body;
    body.stiffness = [=](const Point<dim> &x)
    { return isotropic_stiffness<dim>(normal * x > offset ? ratio : 1, 0.25); };
    return body;
  }

  template <int dim>
  struct Trial
  {
    Grid<dim> grid;
    std::vector<Fracture<dim>> fractures;
    Body<dim> body;
    Loads<dim> loads;

    std::vector<StressIntensity<dim>> factors(const int refinement) const
    {
      Grid<dim> finer = grid;
      for (int &n : finer.n_cells)
        n *= refinement;
      return compute_stress_intensity(
          Problem<dim>(finer, fractures, body, {dim == 2 ? 8 : 4}).solve(loads, {}));
    }
  };

  /// A few traces in uniform, layered or smoothly varying rock. Layers follow the coarser grid, so
  /// that both meshes have the same rock.
  Trial<2> plane_trial(const int seed)
  {
    std::mt19937 engine(seed);
    const auto draw = [&](const double low, const double high)
    { return low + (high - low) * engine() / 4294967296.; };
    Trial<2> trial{cube<2>(0, 1, 32), {}, rock<2>(1, 0.25), tension<2>()};
    trial.loads.fracture_pressure = constant<2>(0.5);
    const double ratio = std::pow(10, draw(-1, 1));
    const double wave = draw(5, 40);
    if (seed % 4 == 1 || seed % 4 == 2)
      trial.body = layers<2>(Point<2>(0, 1), 0.5, ratio);
    else if (seed % 4 == 3)
      trial.body.stiffness = [=](const Point<2> &x)
      {
        return isotropic_stiffness<2>(
            std::pow(ratio, 0.5 * std::sin(wave * x[0]) * std::cos(0.7 * wave * x[1])), 0.25);
      };
    trial.body.is_fixed[2].fill(true);
    for (int i = 0; i < 1 + seed % 3; ++i)
    {
      const Point<2> start{draw(0.1, 0.5), draw(0.4, 0.6) + (i == 0 ? 0 : draw(-0.3, 0.3))};
      const double length = draw(0.1, 0.48);
      const double angle = seed % 4 == 2 && i == 0 ? 0 : draw(-1, 1);
      trial.fractures.push_back(
          {{start, start + length * Point<2>(std::cos(angle), std::sin(angle))}});
    }
    return trial;
  }

  /// A disc that reaches into a side which is free, a mirror plane or clamped, under tension and
  /// shear.
  Trial<3> solid_trial(const int seed)
  {
    std::mt19937 engine(seed);
    const auto draw = [&](const double low, const double high)
    { return low + (high - low) * engine() / 4294967296.; };
    Trial<3> trial{{{-1, 0, -1}, {1, 1.25, 1}, {16, 10, 16}}, {}, rock<3>(1, 0.3), tension<3>()};
    const bool is_slanted = seed % 2 == 1;
    const Point<3> centre{draw(-0.1, 0.1), is_slanted ? draw(-0.1, 0.3) : 0, draw(-0.1, 0.1)};
    const Point<3> normal{draw(-1, 1), is_slanted ? draw(-0.5, 0.5) : 0, 1};
    trial.fractures = {disc(centre, normal, draw(0.5, 0.65))};
    trial.body.is_fixed[2] = {seed % 3 == 2, seed % 3 != 1, seed % 3 == 2};
    return trial;
  }

  /// In 3D the finer mesh has other points, so its two nearest are interpolated.
  template <int dim>
  double difference_from(std::vector<StressIntensity<dim>> fine, const StressIntensity<dim> &tip)
  {
    std::sort(fine.begin(), fine.end(),
              [&](const auto &a, const auto &b)
              { return a.point.distance(tip.point) < b.point.distance(tip.point); });
    const Tensor<1, dim> step = fine[dim - 2].point - fine[0].point;
    const double share = dim == 2 ? 0 : (tip.point - fine[0].point) * step / step.norm_square();
    Tensor<1, dim> expected;
    Tensor<1, dim> found;
    for (int mode = 0; mode < dim; ++mode)
    {
      expected[mode] = (1 - share) * fine[0].factors[mode] + share * fine[dim - 2].factors[mode];
      found[mode] = tip.factors[mode];
    }
    // A tip in another fracture's shadow has little of its own to compare with.
    double size = expected.norm();
    for (const StressIntensity<dim> &other : fine)
      size = std::max(size, 0.2 * std::abs(other.factors[0]));
    return (found - expected).norm() / size;
  }

  template <int dim>
  void check_flag(const int n_seeds, const int refinement, Trial<dim> (*make)(int))
  {
    double worst = 0;
    std::array<int, 2> counts = {};
    for (int seed = 0; seed < seed_count(n_seeds); ++seed)
    {
      const Trial<dim> trial = make(seed);
      const std::vector<StressIntensity<dim>> fine = trial.factors(refinement);
      for (const StressIntensity<dim> &tip : trial.factors(1))
      {
        ++counts[tip.is_reliable];
        const double difference = tip.is_reliable ? difference_from(fine, tip) : 0;
        if (difference > 0.07)
          std::cerr << "seed " << seed << " at " << tip.point << ": " << difference << '\n';
        worst = std::max(worst, difference);
      }
    }

    check_below("reliable factors: largest difference from a finer mesh", worst, 0.1);
    check("at least half are reliable", counts[1] >= counts[0]);
  }
} // namespace

MSXFEM_TEST(interface_crack)
{
  // Rice and Sih, for moduli of 10 and 1.
  const double epsilon = std::log((2 / 4. + 1 / 0.4) / (2 / 0.4 + 1 / 4.)) / (2 * numbers::PI);
  const double size = std::sqrt(numbers::PI * (1 + 4 * epsilon * epsilon));
  const double release =
      0.9375 * 0.55 * size * size / std::pow(std::cosh(numbers::PI * epsilon), 2);
  const auto right_tip = [](const double angle, const double height)
  {
    const Point<2> along(std::cos(angle), std::sin(angle));
    const Point<2> normal(-along[1], along[0]);
    const Trial<2> trial{cube<2>(-10, 10, 200),
                         {{{height * normal - 1. * Tensor<1, 2>(along), height * normal + along}}},
                         layers<2>(normal, 0, 10),
                         unit_pressure<2>()};
    return trial.factors(1)[1];
  };
  const StressIntensity<2> tip = right_tip(0, 0);
  check_within("K_I / exact", tip.factors[0] / std::sqrt(numbers::PI), 0.98, 1.02);
  check_within("K_II / exact", tip.factors[1] / (2 * epsilon * std::sqrt(numbers::PI)), 0.95, 1.05);
  check_within("G / exact", tip.energy_release_rate / release, 0.97, 1.03);
  check("reliable", tip.is_reliable);
  check_within("across the grid: G / exact", right_tip(0.4, 0).energy_release_rate / release, 0.9,
               1.1);

  // Just beside the interface G is the same, and the tip's own rock turns it into K.
  for (const double modulus : {1, 10})
  {
    const StressIntensity<2> beside = right_tip(0, modulus > 1 ? 0.005 : -0.005);
    check_within("beside it: K / exact",
                 std::hypot(beside.factors[0], beside.factors[1]) /
                     std::sqrt(release * modulus / 0.9375),
                 0.97, 1.03);
  }
}

MSXFEM_TEST(energy_release_in_anisotropic_rock)
{
  // Sih, Paris and Irwin, for a crack along an axis of the compliance s.
  SymmetricTensor<4, 2> s;
  s[0][0][0][0] = 0.5;
  s[1][1][1][1] = 2;
  s[0][0][1][1] = s[1][1][0][0] = -0.2;
  s[0][1][0][1] = 3. / 4;
  Trial<2> trial{cube<2>(-10, 10, 160), {fracture<2>({-1, 0.02, 1, 0.02})}, {}, unit_pressure<2>()};
  trial.body.stiffness = [c = invert(s)](const Point<2> &) { return c; };
  const StressIntensity<2> tip = trial.factors(1)[0];
  check_within("G / exact", tip.energy_release_rate / (numbers::PI * std::sqrt(0.5 * (2 + 2.6))),
               0.96, 1.04);
  check("the factors are reliable", tip.is_reliable);
}

MSXFEM_TEST(fronts_at_sides)
{
  // An edge crack in anti-plane shear, in a slab of two cells.
  Trial<3> slab{{{0, -1.5, 0}, {1, 1.5, 0.125}, {16, 48, 2}},
                {fracture<3>({-1, 0.01, -1, 0.41, 0.01, -1, 0.41, 0.01, 1, -1, 0.01, 1})},
                rock<3>(1, 0.25),
                {}};
  slab.body.is_fixed[4] = slab.body.is_fixed[5] = {true, true, false};
  slab.loads.traction[2][2] = constant<3>(-1);
  slab.loads.traction[3][2] = constant<3>(1);
  const StressIntensity<3> tip = slab.factors(1)[0];
  check_within("in a thin slab: K_III / exact",
               std::abs(tip.factors[2]) / std::sqrt(2 * std::tan(0.205 * numbers::PI)), 0.98, 1.02);
  check("reliable", tip.is_reliable);

  // Half of a penny crack at 45 degrees. K_III vanishes on the mirror plane.
  Trial<3> half{{{-3, 0, -3}, {3, 3, 3}, {30, 15, 30}},
                {disc({0.01, 0, 0.02}, Tensor<1, 3>({1, 0, 1}), 1)},
                rock<3>(1, 0.3),
                tension<3>()};
  half.body.is_fixed[2][1] = true;
  const double peak = 2 * 0.7 / 1.7 / std::sqrt(numbers::PI);
  double worst = 0;
  for (const StressIntensity<3> &point : half.factors(1))
    worst = std::max(
        worst, std::abs(point.factors[2] - 2 * peak * point.normal[2] *
                                               cross_product_3d(point.ahead, point.normal)[2]));
  check_below("up to a mirror plane: error of K_III, over its peak", worst / peak, 0.07);
}

MSXFEM_TEST(reliable_tips_agree_with_a_finer_mesh)
{
  check_flag<2>(24, 4, plane_trial);
}

MSXFEM_TEST(reliable_fronts_agree_with_a_finer_mesh)
{
  check_flag<3>(2, 2, solid_trial);
}
