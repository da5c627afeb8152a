// Nearly incompressible rock, rigid motions, and loads that cancel.

#include "analysis/field/cell_field.h"
#include "base/mpi.h"
#include "support/contact.h"
#include "support/networks.h"
#include "support/surfaces.h"

#include <msxfem/analysis/stress_intensity.h>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  template <int dim>
  double largest_jump(const Displacement<dim> &displacement)
  {
    double largest = 0;
    for (const FracturePatch<dim> &patch : compute_openings(displacement).patches)
      largest = std::max(largest, std::hypot(patch.middle.opening, patch.middle.slip.norm()));
    return mpi::max(largest, MPI_COMM_WORLD);
  }

  /// The sides move by a million boxes, and turn by a thousand radians.
  template <int dim>
  double jump_under_rigid_motion(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    Problem<dim> problem(grid, fractures, rock<dim>(1, 0.25, all_sides<dim>()));
    const auto motion = [](const Point<dim> &x)
    { return 1e6 * RigidFrame<dim>().mode(0, x) + 1e3 * RigidFrame<dim>().mode(dim, x); };
    const Displacement<dim> moved =
        problem.solve(problem.system.with_rigid_motion(prescribed<dim>(motion)));
    return std::max(largest_jump(moved), moved.distance_to(motion)) / 1e6;
  }

  template <int dim>
  double incompressible_pressure_error(const Grid<dim> &grid,
                                       const std::vector<Fracture<dim>> &fractures)
  {
    Problem<dim> problem(grid, fractures, rock<dim>(1, 0.499));
    Loads<dim> loads = remote<dim>(-unit_symmetric_tensor<dim>());
    loads.fracture_pressure = constant<dim>(1);
    const double exact = dim == 2 ? 1.499 * 0.002 : 1.5 * 0.002;
    return std::abs(problem.solve(loads).strain_energy() / exact - 1);
  }
} // namespace

MSXFEM_TEST(incompressible_crack)
{
  for (const double nu : {0.49, 0.4999})
  {
    Problem<2> problem(cube<2>(-10, 10, 161), {fracture<2>({-1, 0.01, 1, 0.01})}, rock<2>(1, nu),
                       {8});
    const Displacement<2> opened = problem.solve(unit_pressure<2>(), {});
    check("under 40 iterations", problem.report.iterations < 40);
    check_within("opening / exact", largest_jump(opened) / (4 * (1 - nu * nu)), 0.97, 1.03);
    check_within("K_I / exact",
                 compute_stress_intensity(opened)[0].factors[0] / std::sqrt(numbers::PI), 0.98,
                 1.02);

    // Westergaard's mean stress, which does not depend on the rock.
    double worst = 0;
    for (double x = 0.03; x < 2; x += 0.11)
    {
      const std::complex<double> z(x, 0.6);
      const double exact = (z / std::sqrt(z * z - 1.)).real() - 1;
      worst = std::max(worst, std::abs(trace(opened.at({{x, 0.61}})[0].stress) / 2 - exact));
    }
    check_below("largest error of the mean stress", worst, 0.03);
  }
}

MSXFEM_TEST(incompressible_penny)
{
  Body<3> body = rock<3>(1, 0.499);
  body.is_fixed[0][0] = body.is_fixed[2][1] = true;
  Problem<3> problem({{0, 0, -3}, {3, 3, 3}, {16, 16, 31}}, {disc({}, Tensor<1, 3>({0, 0, 1}), 1)},
                     body);
  const Displacement<3> opened = problem.solve(unit_pressure<3>(), {});
  check("under 40 iterations", problem.report.iterations < 40);
  check_within("opening / exact", largest_jump(opened) / (8 * 0.751 / numbers::PI), 0.95, 1.07);
  check_within("K_I / exact",
               compute_stress_intensity(opened)[1].factors[0] * std::sqrt(numbers::PI) / 2, 0.95,
               1.06);
}

MSXFEM_TEST(incompressible_patch_test)
{
  check_networks<2>("error of the energy", 1e-3, 10, incompressible_pressure_error<2>);
  check_networks<3>("error of the energy", 1e-3, 2, incompressible_pressure_error<3>);

  // Salt on top of ordinary rock, with a fracture through both.
  Body<2> body = rock<2>(1, 0.25, {2, 3});
  body.stiffness = [](const Point<2> &x)
  { return isotropic_stiffness<2>(1, x[1] > 0.5 ? 0.499 : 0.25); };
  const Loads<2> loads = prescribed<2>([](const Point<2> &x) { return Tensor<1, 2>({0, x[1]}); });
  const auto energy = [&](const bool use_fe_values)
  {
    return Problem<2>(cube<2>(0, 1, 12), {fracture<2>({0.2, 0.3, 0.7, 0.8})}, body,
                      {4, 0, use_fe_values})
        .solve(loads, {})
        .strain_energy();
  };
  check_below("the cell loop's difference from the kernel", energy(true) / energy(false) - 1, 1e-7);
  check("ordinary rock has no excess",
        SplitStiffness<3>(isotropic_stiffness<3>(7, 0.4)).excess == 0 &&
            SplitStiffness<2>(isotropic_stiffness<2>(7, 0.4)).excess == 0);
}

MSXFEM_TEST(rigid_motion_opens_nothing)
{
  check_networks<2>("jump or error, over the motion", 1e-12, 20, jump_under_rigid_motion<2>);
  check_networks<3>("jump or error, over the motion", 1e-12, 3, jump_under_rigid_motion<3>);

  // The same squeeze, where it is and a thousand boxes away.
  std::array<double, 2> slips = {};
  for (const int far : {0, 1})
  {
    ContactProblem<2> problem(cube<2>(0, 1, 12), {fracture<2>({0.2, 0.3, 0.7, 0.8})},
                              rock<2>(1, 0.25, all_sides<2>()));
    slips[far] = largest_jump(problem.solve(prescribed<2>(
        [&](const Point<2> &x) {
          return Tensor<1, 2>({1e3 * far, -1e-5 * x[1]});
        })));
  }
  check_below("with contact: change of the slip", slips[1] / slips[0] - 1, 1e-5);
}

MSXFEM_TEST(balance_is_not_overlap)
{
  const std::vector<Fracture<2>> traces = {fracture<2>({0.2, 0.3, 0.7, 0.3}),
                                           fracture<2>({0.4, 0.62, 1, 0.62})};
  Problem<2> problem(cube<2>(0, 1, 12), traces, rock<2>(1, 0.25));
  Loads<2> loads = remote<2>(uniform_stress<2>({-1, -2})({}));
  loads.initial_stress = uniform_stress<2>({-1, -2});
  loads.fracture_pressure = constant<2>(2);
  const Displacement<2> still = problem.solve(loads, {});
  check_below("an unheld body in balance: energy", still.strain_energy(), 1e-20);
  check("it has no overlap", compute_openings(still).overlap_fraction == 0);
  check(
      "nor has a squeeze along the fractures",
      compute_openings(problem.solve(remote<2>(uniform_stress<2>({-1, 0})({})))).overlap_fraction ==
          0);
  check("a hundredth of it across them has",
        compute_openings(problem.solve(remote<2>(uniform_stress<2>({-1, -0.01})({}))))
                .overlap_fraction > 0.9);
  loads.traction[3][1] = constant<2>(-2.001);
  check("a small imbalance is still refused",
        refusal([&] { problem.solve(loads); }).find("do not balance") != std::string::npos);
}

MSXFEM_TEST(fractures_in_a_side)
{
  const auto flat =
      compute_openings(Problem<2>(cube<2>(0, 1, 4), {fracture<2>({0, 0, 0.6, 0})}, rock<2>(1, 0.25))
                           .solve(tension<2>()));
  check("a trace is in the side, and not too small",
        flat.in_sides == std::vector{0} && flat.unresolved.empty());
  const auto solid = compute_openings(
      Problem<3>(cube<3>(0, 1, 4), {disc({}, Tensor<1, 3>({0, 0, 1}), 0.6)}, rock<3>(1, 0.25))
          .solve(tension<3>()));
  check("so is a disc", solid.in_sides == std::vector{0} && solid.unresolved.empty());
}
