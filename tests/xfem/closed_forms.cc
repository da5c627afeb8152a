#include "mechanics/system_data.h"
#include "support/problem.h"

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  template <int dim>
  Tensor<1, dim> linear_field(const Point<dim> &x)
  {
    Tensor<1, dim> u;
    for (int i = 0; i < dim; ++i)
      for (int j = 0; j < dim; ++j)
        u[i] += 0.1 * (i + 1) + std::sin(1. + i + 3 * j) * x[j];
    return u;
  }

  template <int dim>
  void check_patch()
  {
    Grid<dim> grid = cube<dim>(-1, 2, 7);
    grid.n_cells[0] = 10;
    Problem<dim> problem(grid, {}, rock<dim>(3, 0.3, all_sides<dim>()));
    const Loads<dim> loads = prescribed<dim>(linear_field<dim>);
    const std::string name = std::to_string(dim) + "D, error of ";
    check_below(name + "direct", problem.solve(loads).distance_to(linear_field<dim>), 1e-12);
    for (const auto &[label, space] : {std::pair("vertex", CoarseSpace::vertex),
                                       {"adaptive", CoarseSpace::adaptive},
                                       {"accurate", CoarseSpace::accurate}})
      check_below(name + "one solve, " + label,
                  problem.solve(loads, {Method::ms, space}).distance_to(linear_field<dim>), 1e-9);
  }

  /// Rollers on the lower sides, and on the upper ones but the last.
  template <int dim>
  Body<dim> column(const double poisson_ratio)
  {
    Body<dim> body = rock<dim>(100, poisson_ratio);
    for (int side = 0; side < 2 * dim - 1; ++side)
      body.is_fixed[side][side / 2] = true;
    return body;
  }

  /// Westergaard's mode I field round the origin, for E = 1 and nu = 0.25 in plane strain.
  Tensor<1, 2> tip_field(const Point<2> &x)
  {
    const double angle = std::atan2(x[1], x[0]);
    const double size = std::sqrt(x.norm() / (2 * numbers::PI)) / 0.8 * (2 - std::cos(angle));
    return Tensor<1, 2>({size * std::cos(angle / 2), size * std::sin(angle / 2)});
  }

  SymmetricTensor<2, 2> tip_stress(const Point<2> &x)
  {
    const double half = std::atan2(x[1], x[0]) / 2;
    const double size = std::cos(half) / std::sqrt(2 * numbers::PI * x.norm());
    const double spread = std::sin(half) * std::sin(3 * half);
    return SymmetricTensor<2, 2>(
        {size * (1 - spread), size * (1 + spread), size * std::sin(half) * std::cos(3 * half)});
  }

  template <int dim>
  double matrix_difference(const std::vector<Fracture<dim>> &fractures, const int n)
  {
    Body<dim> body = rock<dim>(1, 0.3, {0});
    body.normal_stiffness = constant<dim>(2);
    const Problem<dim> direct(cube<dim>(0, 1, n), fractures, body, {2});
    const Problem<dim> elements(cube<dim>(0, 1, n), fractures, body, {2, 0, true});
    la::Vector x(direct.space.data().owned_map);
    for (int i = 0; i < x.size(); ++i)
      x[i] = std::sin(1. + x.map().global(i));
    la::Vector y(x.map());
    la::Vector difference(x.map());
    direct.system.data().matrix.vmult(y, x);
    elements.system.data().matrix.residual(difference, x, y);
    return norm(difference) / norm(y);
  }
} // namespace

MSXFEM_TEST(patch_test)
{
  check_patch<2>();
  check_patch<3>();

  Body<2> plate = column<2>(0.3);
  plate.is_fixed[1][0] = false;
  plate.stiffness = [](const Point<2> &)
  { return isotropic_stiffness<2>(100, 0.3, Plane::stress); };
  check_below("plane stress, error",
              Problem<2>(cube<2>(0, 1, 5), {}, plate)
                  .solve(tension<2>())
                  .distance_to(
                      [](const Point<2> &x) {
                        return Tensor<1, 2>({-0.003 * x[0], 0.01 * x[1]});
                      }),
              1e-14);

  // A fracture along the load carries nothing, wherever it ends.
  const double error = Problem<2>(cube<2>(0, 1, 9), {fracture<2>({0.37, 0, 0.37, 0.62})}, plate)
                           .solve(tension<2>())
                           .distance_to(
                               [](const Point<2> &x) {
                                 return Tensor<1, 2>({-0.003 * x[0], 0.01 * x[1]});
                               });
  check_below("with a fracture along the load, error", error, 1e-7);
}

MSXFEM_TEST(crack_tip_convergence)
{
  // Tractions, but for rollers in the east: where a clamped side meets a free one, the corner would
  // limit the order to 1.7.
  Body<2> body = rock<2>(1, 0.25);
  body.is_fixed[1][0] = true;
  Loads<2> loads = prescribed<2>(tip_field);
  for (int side = 0; side < 4; ++side)
    for (int c = 0; c < 2; ++c)
      loads.traction[side][c] = [=](const Point<2> &x)
      { return (side % 2 == 0 ? -1 : 1) * tip_stress(x)[c][side / 2]; };
  const auto error = [&](const int n, const double radius)
  {
    return Problem<2>(cube<2>(-1, 1, n), {fracture<2>({-1, 0, 0, 0})}, body, {8, radius})
        .solve(loads)
        .distance_to(tip_field);
  };
  const auto rate = [&](const double radius)
  { return std::log(error(21, radius) / error(63, radius)) / std::log(3); };
  check_within("order in L2 with the tip's cell enriched", rate(0), 0.9, 1.3);
  check_within("order in L2 with a fixed radius", rate(0.4), 1.8, 2.5);
}

MSXFEM_TEST(direct_kernel_equals_fe_values)
{
  check_below(
      "2D, difference of the matrices",
      matrix_difference<2>({fracture<2>({0.1, 0.2, 0.55, 0.45, 0.8, 0.9}),
                            fracture<2>({0.3, 1, 0.62, 0.13}), fracture<2>({0, 0.5, 0.7, 0.5})},
                           6),
      1e-11);
  check_below(
      "2D, with a joint between two ranks",
      matrix_difference<2>({fracture<2>({0, 0.5, 1, 0.5}), fracture<2>({0.5, 0, 0.5, 0.9})}, 4),
      1e-11);
  check_below(
      "3D, difference of the matrices",
      matrix_difference<3>({fracture<3>({-1, -1, 0.3, 0.6, -1, 0.5, 0.6, 2, 0.5, -1, 2, 0.3})}, 2),
      1e-11);
  tip_enrichment = TipEnrichment::asymptotic;
  check_below(
      "3D, with the asymptotic fields",
      matrix_difference<3>({fracture<3>({-1, -1, 0.3, 0.6, -1, 0.5, 0.6, 2, 0.5, -1, 2, 0.3})}, 3),
      1e-11);
}

MSXFEM_TEST(volume_loads)
{
  // A column between rollers, with the modulus M = 120. A stiff joint adds nothing.
  Body<2> body = column<2>(0.25);
  body.normal_stiffness = body.shear_stiffness = constant<2>(1e12);
  Problem<2> problem(cube<2>(0, 2, 8), {fracture<2>({0, 0.6, 2, 0.6})}, body);
  const std::vector<Point<2>> probes = {{0.7, 2}, {0.7, 1.125}};

  Loads<2> gravity;
  gravity.body_force = [](const Point<2> &) { return Tensor<1, 2>({0, -3}); };
  const Displacement<2> settled = problem.solve(gravity);
  check_within("settlement over rho g H^2 / 2M", settled.at(probes)[0].displacement[1] / -0.05,
               1 - 1e-3, 1 + 1e-3);
  check_below("error of the overburden", settled.at(probes)[1].stress[1][1] + 3 * 0.875, 1e-8);
  check_below("error of the reaction below", settled.reactions()[2][1] - 12, 1e-6);

  Loads<2> pore;
  pore.initial_stress = [](const Point<2> &) { return -0.8 * 6 * unit_symmetric_tensor<2>(); };
  const Sample<2> swollen = problem.solve(pore).at(probes)[0];
  check_below("error of the heave alpha p H / M", swollen.displacement[1] - 0.08, 1e-8);
  check_below("error of the lateral stress", swollen.stress[0][0] + 4.8 * 2 / 3, 1e-7);

  // An in-situ stress that carries the weight moves nothing.
  gravity.initial_stress = [](const Point<2> &x)
  { return -3 * (2 - x[1]) * unit_symmetric_tensor<2>(); };
  check_below("displacement in equilibrium",
              problem.solve(gravity).at(probes)[0].displacement.norm(), 1e-9);
}

MSXFEM_TEST(joints_in_series)
{
  Fracture<2> soft = fracture<2>({0, 1, 2, 1});
  soft.normal_stiffness = 5;
  soft.pressure = 2;
  Body<2> body = rock<2>(100, 0, {2});
  body.normal_stiffness = constant<2>(20);
  body.shear_stiffness = constant<2>(4);
  Problem<2> problem(cube<2>(0, 2, 8), {soft, fracture<2>({0, 1.6, 2, 1.6})}, body);
  const Displacement<2> pulled = problem.solve(tension<2>());
  check_below("error of the opening",
              pulled.at({{1, 2}})[0].displacement[1] - (0.02 + 3. / 5 + 1. / 20), 1e-9);
  check_below("error of the joints' energy", pulled.joint_energy() - (9. / 5 + 1. / 20), 1e-8);

  SymmetricTensor<2, 3> shear;
  shear[0][2] = 1;
  Body<3> solid = rock<3>(100, 0, {4});
  solid.normal_stiffness = constant<3>(20);
  solid.shear_stiffness = constant<3>(4);
  Problem<3> slab(cube<3>(0, 2, 4), {fracture<3>({0, 0, 0.7, 2, 0, 0.7, 2, 2, 0.7, 0, 2, 0.7})},
                  solid);
  check_below("3D, error of the slip",
              slab.solve(remote(shear)).at({{1, 1, 2}})[0].displacement[0] - (0.04 + 0.25), 1e-9);
}

MSXFEM_TEST(reactions_balance_the_loads)
{
  Body<2> body = rock<2>(10, 0.3, {2});
  body.is_fixed[0][0] = true;
  body.normal_stiffness = body.shear_stiffness = constant<2>(30);
  Loads<2> loads;
  loads.body_force = [](const Point<2> &x) { return Tensor<1, 2>({x[1], -2}); };
  loads.traction[3][0] = constant<2>(0.5);
  loads.traction[1][1] = [](const Point<2> &x) { return x[1]; };
  loads.fracture_pressure = constant<2>(3);
  Tensor<1, 2> total({1, -1.5});
  for (const Tensor<1, 2> &force :
       Problem<2>(cube<2>(0, 1, 12), awkward_network<2>(3, 9, 12), body).solve(loads).reactions())
    total += force;
  check_below("sum of loads and reactions", total.norm(), 1e-7);

  const auto sides = Problem<2>(cube<2>(0, 2, 5), {}, rock<2>(1, 0.25, all_sides<2>()))
                         .solve(prescribed<2>(
                             [](const Point<2> &x) {
                               return Tensor<1, 2>({x[0], 0});
                             }))
                         .reactions();
  check_below("error on the east side", (sides[1] - Tensor<1, 2>({2.4, 0})).norm(), 1e-12);
  check_below("error on the south side", (sides[2] - Tensor<1, 2>({0, -0.8})).norm(), 1e-12);
}

MSXFEM_TEST(supports_hold_only_what_touches_them)
{
  // A diagonal from the corner. Each half rests on its own rollers, and is pushed along them.
  Body<2> body = rock<2>(1, 0.25);
  body.is_fixed[0][0] = body.is_fixed[3][1] = body.is_fixed[2][1] = body.is_fixed[1][0] = true;
  Loads<2> loads;
  loads.displacement[3][1] = constant<2>(0.3);
  loads.displacement[1][0] = constant<2>(0.2);
  const Field<2, Tensor<1, 2>> halves = [](const Point<2> &x) {
    return x[1] > x[0] ? Tensor<1, 2>({0, 0.3}) : Tensor<1, 2>({0.2, 0});
  };
  check_below("error of two halves on rollers",
              Problem<2>(cube<2>(0, 1, 6), {fracture<2>({0, 0, 1, 1})}, body)
                  .solve(loads)
                  .distance_to(halves),
              1e-10);

  // A fracture in the first row of cells frees the rest from the fixed side.
  const Field<2, Tensor<1, 2>> lifted = [](const Point<2> &x) {
    return Tensor<1, 2>({0, x[1] > 0.05 ? 1. : 0.});
  };
  check_below(
      "error above a fracture near a fixed side",
      Problem<2>(cube<2>(0, 1, 6), {fracture<2>({0, 0.05, 1, 0.05})}, rock<2>(1, 0.25, {0, 2, 3}))
          .solve(prescribed<2>(lifted))
          .distance_to(lifted),
      1e-10);
}

MSXFEM_TEST(free_blocks)
{
  const Grid<2> grid = cube<2>(0, 1, 10);
  const std::vector<Fracture<2>> ring = {
      fracture<2>({0.32, 0.32, 0.68, 0.32, 0.68, 0.68, 0.32, 0.68, 0.32, 0.32})};
  const Field<2, Tensor<1, 2>> rigid = [](const Point<2> &x) {
    return Tensor<1, 2>({1 - 0.1 * x[1], 2 + 0.1 * x[0]});
  };
  Problem<2> problem(grid, ring, rock<2>(1, 0.25, all_sides<2>()));
  check("a ring frees one block", problem.system.n_free_blocks() == 1);
  check_below("it moves with its neighbours: error",
              problem.solve(prescribed<2>(rigid)).distance_to(rigid), 1e-9);

  Loads<2> weight;
  weight.body_force = [](const Point<2> &) { return Tensor<1, 2>({0, -1}); };
  check("its weight is refused, by place",
        refusal([&] { problem.solve(weight); }).find("block round (0.5 0.5)") != std::string::npos);

  // Without shear stiffness the upper part can slide, but not lift.
  Body<2> body = rock<2>(1, 0, {2});
  body.normal_stiffness = constant<2>(2);
  Problem<2> sliding(grid, {fracture<2>({0, 0.55, 1, 0.55})}, body);
  check("a joint's block is not free", sliding.system.n_free_blocks() == 0);
  check_below(
      "pulled, it stays in line: error",
      (sliding.solve(tension<2>()).at({{0.3, 1}})[0].displacement - Tensor<1, 2>({0, 1.5})).norm(),
      1e-9);
  Loads<2> push;
  push.traction[3][0] = constant<2>(1);
  check("pushed, it is refused", !refusal([&] { sliding.solve(push); }).empty());
}
