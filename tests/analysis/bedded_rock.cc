#include "support/problem.h"

#include <msxfem/analysis/stress_intensity.h>
#include <msxfem/xfem/bedded_rock.h>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  const BeddedRock shale = {3, 0.25, 1, 0.2, 0.4};

  Body<2> bedded(const BeddedRock &moduli, const Field<2> &angle, const Plane plane)
  {
    Body<2> body;
    body.stiffness = [=](const Point<2> &x)
    { return bedded_stiffness(moduli, bedding_normal(angle(x)), plane); };
    return body;
  }
} // namespace

MSXFEM_TEST(bedded_rock_has_its_moduli)
{
  // The bedding dips by 30 degrees to the east.
  const Tensor<1, 3> across({0.5, 0, std::sqrt(0.75)});
  const Tensor<1, 3> down({std::sqrt(0.75), 0, -0.5});
  const Tensor<1, 3> strike({0, 1, 0});
  const SymmetricTensor<4, 3> s = invert(bedded_stiffness(shale, bedding_normal(30, 90)));
  const auto dyad = [](const Tensor<1, 3> &a, const Tensor<1, 3> &b)
  { return symmetrize(outer_product(a, b)); };
  double error = 0;
  for (const auto &[stress, strain, exact] :
       {std::tuple(dyad(down, down), dyad(down, down), 1. / 3),
        {dyad(down, down), dyad(strike, strike), -0.25 / 3},
        {dyad(down, down), dyad(across, across), -0.2 / 3},
        {dyad(across, across), dyad(across, across), 1.},
        {2. * dyad(down, across), 2. * dyad(down, across), 1 / 0.4},
        {2. * dyad(down, strike), 2. * dyad(down, strike), 2 * 1.25 / 3}})
    error = std::max(error, std::abs(strain * (s * stress) - exact));
  check_below("error of the compliances", error, 1e-12);
  check("moduli that are not positive definite are refused",
        refusal(
            [] {
              bedded_stiffness({1, 0.25, 3, 0.4, 1}, bedding_normal(0));
            }).find("positive definite") != std::string::npos);
}

MSXFEM_TEST(crack_in_bedded_rock)
{
  // Sih, Paris and Irwin: a lone crack has the factors that it has in isotropic rock. The second
  // rock has a double root.
  const double c = std::cos(0.5);
  const double s = std::sin(0.5);
  const double root_pi = std::sqrt(numbers::PI);
  for (const auto &[moduli, plane] :
       {std::pair(shale, Plane::strain), {{4, 0.25, 1, 0.2, 1 / 1.1}, Plane::stress}})
  {
    Problem<2> problem(cube<2>(-12, 12, 144), {fracture<2>({-c, -s, c, s})},
                       bedded(moduli, constant<2>(70), plane), {8});
    double error = 0;
    bool is_reliable = true;
    for (const StressIntensity<2> &tip : compute_stress_intensity(problem.solve(tension<2>(), {})))
    {
      error = std::max({error, std::abs(tip.factors[0] / (root_pi * c * c) - 1),
                        std::abs(tip.factors[1] / (root_pi * c * s) - 1)});
      is_reliable = is_reliable && tip.is_reliable;
    }
    check_below("error of the factors", error, 0.025);
    check("reliable", is_reliable);
  }
}

MSXFEM_TEST(energy_release_in_folded_rock)
{
  const auto solve = [](const Body<2> &body, const double advance)
  {
    Problem<2> problem(cube<2>(-2, 2, 60),
                       {fracture<2>({-0.9, -0.5, 0.3 + 0.8 * advance, 0.4 + 0.6 * advance})}, body,
                       {8, 0.25});
    const Displacement<2> solution = problem.solve(tension<2>());
    const auto tips = compute_stress_intensity(solution);
    return std::pair(solution.strain_energy(), tips[tips[0].point[0] > 0 ? 0 : 1]);
  };
  for (const double fold : {0, 25})
  {
    const Body<2> body = bedded(
        shale, [=](const Point<2> &x) { return 80 + fold * x[0]; }, Plane::strain);
    const double release = (solve(body, 1. / 24).first - solve(body, -1. / 24).first) * 12;
    const StressIntensity<2> tip = solve(body, 0).second;
    check_within("G / released energy", tip.energy_release_rate / release, 0.97, 1.03);
    check("reliable", tip.is_reliable);
  }

  const Body<2> unconformity = bedded(
      shale, [](const Point<2> &x) { return x[0] > 0.33 ? 0 : 74; }, Plane::strain);
  check("a tip at a change of the bedding is flagged", !solve(unconformity, 0).second.is_reliable);
}
