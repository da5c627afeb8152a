// Loads that jump within a cell, given as plain functions.

#include "support/problem.h"

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  /// A column without lateral strain, with a stuck joint through the loaded layer.
  template <int dim>
  void check_column(const std::vector<Fracture<dim>> &fractures, const std::string &name)
  {
    constexpr int up = dim - 1;
    Body<dim> body = rock<dim>(1, 0);
    for (int side = 0; side < 2 * dim - 1; ++side)
      body.is_fixed[side][side / 2] = true;
    body.normal_stiffness = body.shear_stiffness = constant<dim>(1e6);
    Problem<dim> problem(cube<dim>(0, 1, 4), fractures, body);
    const auto is_within = [](const double x) { return x > 0.52 && x < 0.57; };
    const Point<dim> top = Point<dim>::unit_vector(up);

    Loads<dim> loads;
    loads.initial_stress = [=](const Point<dim> &x)
    { return double(is_within(x[up])) * symmetrize(outer_product(top, top)); };
    const Displacement<dim> compacted = problem.solve(loads);
    check_below(name + ": error of a layer's compaction",
                compacted.at({top})[0].displacement[up] / -0.05 - 1,
                fractures.empty() ? 1e-5 : 1e-2);
    check_below(name + ": mean vertical stress", compacted.mean_stress()[up][up], 1e-6);

    loads = {};
    loads.body_force = [=](const Point<dim> &x) { return -double(is_within(x[up])) * top; };
    loads.traction[2 * dim - 1][up] = [=](const Point<dim> &x) { return -2. * is_within(x[0]); };
    check_below(name + ": error of the weight of a layer and a strip",
                problem.solve(loads).reactions()[2 * up][up] / 0.15 - 1, 1e-5);
  }
} // namespace

MSXFEM_TEST(loads_within_a_cell)
{
  check_column<2>({}, "2D");
  check_column<2>({fracture<2>({0.3, 0, 0.45, 1})}, "2D, cut");
  check_column<3>({}, "3D");
  check_column<3>({fracture<3>({0.3, 0, 0, 0.35, 1, 0, 0.45, 1, 1, 0.4, 0, 1})}, "3D, cut");
}
