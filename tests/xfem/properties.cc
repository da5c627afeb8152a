// What must hold on any network, tried on seeded ones that are made to be awkward.

#include "analysis/field/cell_field.h"
#include "base/mpi.h"
#include "mechanics/system_data.h"
#include "support/networks.h"

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  template <int dim>
  Loads<dim> stretch()
  {
    return prescribed<dim>([](const Point<dim> &x) { return Tensor<1, dim>(x); });
  }

  template <int dim>
  double volume_defect(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    double worst = 0;
    Rule<dim> rule;
    for (const CutCell<dim> &cell : cut_cells<dim>(FractureNetwork<dim>(grid, fractures),
                                                   grid.cells(), [](const auto &) { return true; }))
    {
      double volume = 0;
      double weights = 0;
      for (const Piece<dim> &piece : cell.pieces)
      {
        volume += piece.volume;
        piece_rule(piece, {}, Accuracy::full, rule);
        for (const WeightedPoint<dim> &q : rule)
          weights += q.weight;
      }
      worst = std::max({worst, std::abs(volume / grid.cell_volume() - 1),
                        std::abs(weights / grid.cell_volume() - 1)});
    }
    return worst;
  }

  /// Gives each block a rigid motion of its own.
  template <int dim>
  double rigid_energy(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    Problem<dim> problem(grid, fractures, rock<dim>(1, 0.3));
    const SystemData<dim> &system = problem.system.data();
    system.space.mesh.for_each_owned_node(
        [&](const Index<dim> &node, const int number)
        {
          Tensor<1, dim> own;
          for (int component = 0; component < system.space.n_components(number); ++component)
          {
            const int block = system.motions.blocks.of_component(number, component);
            Tensor<1, dim> motion;
            for (int k = 0; k < RigidFrame<dim>::n_modes; ++k)
              motion += std::sin(1 + k + 7. * block) * RigidFrame<dim>().mode(k, grid.node(node));
            for (int c = 0, i = dim * (system.space.first_function(number) + component); c < dim;
                 ++c, ++i)
              problem.solution[i] = (motion[c] - own[c]) / system.scales[i];
            own = component == 0 ? motion : own;
          }
        });
    return Displacement<dim>(problem.system, problem.solution).strain_energy();
  }

  /// Under this stress on the sides, and a pressure in the fractures that matches it.
  template <int dim>
  double uniform_stress_error(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures,
                              const SymmetricTensor<2, dim> &stress, const double pressure)
  {
    Problem<dim> problem(grid, fractures, rock<dim>(1, 0.25));
    Loads<dim> loads = remote<dim>(stress);
    loads.fracture_pressure = constant<dim>(pressure);
    const Displacement<dim> displacement = problem.solve(loads);

    // In the strain, since a hair-thin splinter bends far under the least quadrature error.
    const SymmetricTensor<2, dim> exact = invert(isotropic_stiffness<dim>(1, 0.25)) * stress;
    CellField<dim> field(displacement);
    double square = 0;
    problem.space.data().mesh.for_each_owned_cell(
        [&](const Index<dim> &cell)
        {
          field.integrate(cell, Accuracy::full,
                          [&](const WeightedPoint<dim> &q)
                          { square += q.weight * std::pow((field.strain() - exact).norm(), 2); });
        });
    return std::sqrt(mpi::sum(square, MPI_COMM_WORLD)) / exact.norm();
  }

  template <int dim>
  double pressure_error(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    return uniform_stress_error(grid, fractures, -unit_symmetric_tensor<dim>(), 1);
  }

  /// Moves each fracture into a line or plane along a slanted direction, and pulls that way. No
  /// load on the faces tells of that stress.
  template <int dim>
  double tension_error(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    Tensor<1, dim> along;
    along[0] = 0.8;
    along[1] = 0.6;
    std::vector<Fracture<dim>> turned = fractures;
    for (Fracture<dim> &one : turned)
    {
      Tensor<1, dim> normal;
      if constexpr (dim == 2)
        normal = cross_product_2d(along);
      else
        normal = cross_product_3d(along, one.points[1] - one.points[0] + 1e-9 * Point<3>(0, 0, 1));
      for (Point<dim> &point : one.points)
        point -= (point - one.points[0]) * normal / normal.norm_square() * normal;
    }
    turned.push_back({{grid.upper / 2}}); // so that one is always in the box
    return uniform_stress_error(grid, turned, symmetrize(outer_product(along, along)), 0);
  }

  /// Carries each fracture's first segment or triangle on through the box.
  template <int dim>
  double pressure_error_without_tips(const Grid<dim> &grid,
                                     const std::vector<Fracture<dim>> &fractures)
  {
    std::vector<Fracture<dim>> through = fractures;
    for (Fracture<dim> &one : through)
    {
      one.points.resize(dim);
      const Point<dim> centre = middle<dim>({one.points.begin(), one.points.end()});
      for (Point<dim> &point : one.points)
        point = centre + 1024 * (point - centre);
    }
    through.push_back({{grid.upper / 2}}); // so that one is always in the box
    return pressure_error(grid, through);
  }

  template <int dim>
  double stretched_energy(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    return Problem<dim>(grid, fractures, rock<dim>(1, 0.25, all_sides<dim>()))
        .solve(stretch<dim>())
        .strain_energy();
  }

  template <int dim>
  double stiffening(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    const std::vector<Fracture<dim>> fewer(fractures.begin(), fractures.end() - 1);
    return std::max(0., stretched_energy(grid, fractures) / stretched_energy(grid, fewer) - 1);
  }

  template <int dim>
  double order_dependence(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    std::vector<Fracture<dim>> turned(fractures.rbegin(), fractures.rend());
    for (std::size_t i = 0; i < turned.size(); i += 2)
      std::reverse(turned[i].points.begin(), turned[i].points.end());
    return std::abs(stretched_energy(grid, turned) / stretched_energy(grid, fractures) - 1);
  }

  template <int dim>
  double unit_dependence(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    constexpr double factor = 304.8;
    std::vector<Fracture<dim>> scaled = fractures;
    for (Fracture<dim> &one : scaled)
      for (Point<dim> &point : one.points)
        point *= factor;
    return std::abs(stretched_energy(cube<dim>(0, factor, n_cells<dim>), scaled) /
                        std::pow(factor, dim) / stretched_energy(grid, fractures) -
                    1);
  }

  /// On a mesh with supports, ties, joints and free blocks.
  template <int dim>
  double energy_difference(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    Body<dim> body = rock<dim>(1, fractures.size() % 3 == 0 ? 0.49 : 0.25, {0, 3});
    if (fractures.size() % 2 == 0)
      body.normal_stiffness = constant<dim>(3);
    Problem<dim> problem(grid, fractures, body);
    const Displacement<dim> displacement = problem.solve(stretch<dim>());
    CellField<dim> field(displacement);
    double energy = 0;
    problem.space.data().mesh.for_each_owned_cell(
        [&](const Index<dim> &cell)
        {
          const SplitStiffness<dim> rock = problem.system.data().rock(cell);
          field.integrate(cell, Accuracy::full,
                          [&](const WeightedPoint<dim> &q)
                          { energy += q.weight / 2 * (field.strain() * field.stress(rock)); });
        });
    return std::abs(displacement.strain_energy() - mpi::sum(energy, MPI_COMM_WORLD));
  }

  /// The energy from the default solver on all ranks, against a direct solve on one.
  template <int dim>
  double solver_difference(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    const Body<dim> body = rock<dim>(1, 0.25, all_sides<dim>());
    SolverSettings settings;
    settings.max_iterations = 60;
    const double iterated = Problem<dim>(grid, fractures, body, {dim == 2 ? 3 : 2})
                                .solve(stretch<dim>(), settings)
                                .strain_energy();
    const double direct = Problem<dim>(grid, fractures, body, {4, 0, false, MPI_COMM_SELF})
                              .solve(stretch<dim>())
                              .strain_energy();
    return std::abs(iterated / direct - 1);
  }
} // namespace

MSXFEM_TEST(pieces_fill_their_cell)
{
  check_networks<2>("volume defect", 1e-6, 200, volume_defect<2>);
  check_networks<3>("volume defect", 1e-6, 60, volume_defect<3>);
}

MSXFEM_TEST(rigid_blocks_have_no_energy)
{
  check_networks<2>("energy", 1e-20, 40, rigid_energy<2>);
  check_networks<3>("energy", 1e-20, 8, rigid_energy<3>);
}

MSXFEM_TEST(uniform_stress_with_matching_pressure)
{
  check_networks<2>("relative error without tips", 1e-3, 40, pressure_error_without_tips<2>);
  check_networks<3>("relative error without fronts", 1e-3, 8, pressure_error_without_tips<3>);
  check_networks<2>("relative error", 1e-3, 40, pressure_error<2>);
  check_networks<3>("relative error", 1e-2, 6, pressure_error<3>);
}

MSXFEM_TEST(uniform_stress_along_the_fractures)
{
  check_networks<2>("relative error", 1e-3, 40, tension_error<2>);

  // The distance to a small polygon's outline has creases, which no rule follows.
  check_networks<3>("relative error", 5e-2, 6, tension_error<3>);
}

MSXFEM_TEST(a_fracture_does_not_stiffen)
{
  check_networks<2>("gain in energy", 0.01, 30, stiffening<2>);
  check_networks<3>("gain in energy", 0.01, 4, stiffening<3>);
}

MSXFEM_TEST(order_and_units_change_nothing)
{
  check_networks<2>("change with the order", 1e-12, 20, order_dependence<2>);
  check_networks<3>("change with the order", 1e-12, 4, order_dependence<3>);
  check_networks<2>("change with the units", 1e-4, 20, unit_dependence<2>);
  check_networks<3>("change with the units", 1e-3, 4, unit_dependence<3>);
}

MSXFEM_TEST(energy_by_the_matrix_is_the_integral)
{
  check_networks<2>("difference", 1e-8, 40, energy_difference<2>);
  check_networks<3>("difference", 1e-8, 6, energy_difference<3>);

  // Quadrature points lie on the diagonal, where two edges are equally near.
  const Fracture<3> rhombus{{{0.6, 0.4, 0.2}, {0.2, 0.6, 0.2}, {0.4, 0.2, 0.2}, {0.8, 0, 0.2}}};
  tip_enrichment = TipEnrichment::asymptotic;
  check_below("on a rhombus", energy_difference<3>(cube<3>(0, 1, 5), {rhombus}), 1e-8);
  tip_enrichment = TipEnrichment::automatic;
}

MSXFEM_TEST(solvers_and_ranks_agree)
{
  check_networks<2>("difference in energy", 1e-6, 30, solver_difference<2>);
  check_networks<3>("difference in energy", 1e-6, 4, solver_difference<3>);
}
