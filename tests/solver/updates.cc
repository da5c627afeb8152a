#include "mechanics/system_data.h"
#include "support/problem.h"

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  /// Changes a system's values into those of one whose joints are softer in a corner, and holds the
  /// updated solver against a fresh one.
  template <int dim>
  void check_update(const std::string &name, const int n, const Fracture<dim> &joint,
                    const SolverSettings &settings)
  {
    const auto body = [](const double factor)
    {
      Body<dim> result = rock<dim>(1, 0.2, {2});
      result.normal_stiffness = result.shear_stiffness = [=](const Point<dim> &x)
      { return x[0] < 0.3 ? 100 * factor : 100; };
      return result;
    };
    const Grid<dim> grid = cube<dim>(0, 1, n);
    Problem<dim> before(grid, {joint}, body(1), {dim == 2 ? 4 : 2});
    Problem<dim> after(grid, {joint}, body(1e-3), {dim == 2 ? 4 : 2});
    const SystemData<dim> &old = before.system.data();
    const SystemData<dim> &soft = after.system.data();
    before.wirebasket.allows_updates = true;
    Solver updated(old.matrix, before.wirebasket, settings);

    const auto rescaled = [&](const int i, const int j, const double value)
    { return value * (old.scales[i] / soft.scales[i]) * (old.scales[j] / soft.scales[j]); };
    la::Matrix values = old.matrix;
    for (int i = 0; i < old.matrix.n_rows(); ++i)
    {
      const la::Row row = soft.matrix.row(i);
      for (int k = 0; k < row.size; ++k)
        values.values_to_change(i)[k] = rescaled(i, row.columns[k], row.values[k]);
    }
    LocalChanges changes;
    Wirebasket wirebasket = before.wirebasket;
    for (std::size_t cell = 0; cell < wirebasket.local_matrices.size(); ++cell)
      if (grid.node(before.mesh.cells_in(before.mesh.owned_coarse_cells()[cell]).lower)[0] < 0.3)
      {
        changes[cell] = after.wirebasket.local_matrices[cell];
        for (auto &[row, column, value] : changes[cell])
          value =
              rescaled(old.space.known_map.local(row), old.space.known_map.local(column), value);
        wirebasket.local_matrices[cell] = changes[cell];
      }
    updated.update(changes);

    const Loads<dim> loads = remote<dim>(unit_symmetric_tensor<dim>());
    const la::Vector f(before.system.right_hand_side(loads));
    const Solver fresh(old.matrix, wirebasket, settings);
    const SolverReport expected = fresh.solve(f, before.solution);
    const SolverReport found = updated.solve(f, before.solution);
    check(name + ": the coarse unknowns and iterations of a fresh solver",
          found.converged && found.iterations == expected.iterations &&
              updated.n_coarse_unknowns() == fresh.n_coarse_unknowns());
    check_below(name + ": error of the energy",
                Displacement<dim>(before.system, loads, before.solution).strain_energy() /
                        after.solve(loads).strain_energy() -
                    1,
                1e-6);
  }
} // namespace

MSXFEM_TEST(an_update_equals_a_fresh_set_up)
{
  const Fracture<2> trace = fracture<2>({0, 0.4, 0.8, 0.7});
  check_update<2>("adaptive", 24, trace, {});
  check_update<2>("vertex, with the band", 24, trace, {Method::cg, CoarseSpace::vertex});
  check_update<2>("ims", 24, trace, {Method::ims});
  check_update<2>("direct", 24, trace, {Method::direct});
  check_update<3>("3D", 8, fracture<3>({-1, 0.3, -1, 2, 0.6, -1, 2, 0.7, 2, -1, 0.4, 2}), {});

  const Problem<2> problem(cube<2>(0, 1, 8), {}, rock<2>(1, 0.2, {2}));
  check("without allows_updates it is refused",
        refusal(
            [&] {
              Solver(problem.system.matrix(), problem.wirebasket, {}).update({});
            }).find("allows_updates") != std::string::npos);
}
