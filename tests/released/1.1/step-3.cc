// Step 3: the effective stiffness of a fractured shale, from three load cases on one set-up.

#include <msxfem/geometry/random_network.h>
#include <msxfem/io/write_fields.h>
#include <msxfem/solver/solver.h>

#include <deal.II/base/mpi.h>

#include <iomanip>
#include <iostream>

using namespace dealii;
using namespace msxfem;

namespace
{
  constexpr double side = 100;

  /// A material law is any function from a point to an elasticity tensor. This shale is stiffer
  /// along its bedding, which is folded, than across it.
  SymmetricTensor<4, 2> shale(const Point<2> &point)
  {
    const double dip = 0.4 * std::sin(2 * numbers::PI * point[0] / side);
    const Tensor<1, 2> bedding({std::cos(dip), std::sin(dip)});
    const SymmetricTensor<2, 2> along = symmetrize(outer_product(bedding, bedding));
    return isotropic_stiffness<2>(1e10, 0.25) + 1.5e10 * outer_product(along, along);
  }

  /// Moves all sides as a uniform strain would.
  Loads<2> strain_at_boundary(const SymmetricTensor<2, 2> &strain)
  {
    Loads<2> loads;
    for (auto &components : loads.displacement)
      for (int c = 0; c < 2; ++c)
        components[c] = [=](const Point<2> &point) { return (strain * point)[c]; };
    return loads;
  }
} // namespace

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize session(argc, argv, 1);
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) != 0)
    std::cout.setstate(std::ios::failbit);

  // Two sets of joints with power-law lengths, clear of the sides. Every rank draws the same
  // network from the seed.
  FractureSet flat;
  flat.count = 200;
  flat.orientation = 15;
  flat.spread = 8;
  flat.min_length = 3;
  flat.max_length = 12;
  FractureSet steep = flat;
  steep.orientation = 110;
  const Grid<2> grid{{0, 0}, {side, side}, {192, 192}};
  const FractureNetwork<2> network(
      grid, random_network<2>({7, 7}, {side - 7, side - 7}, {flat, steep}, 1));

  // Each rank cuts, assembles and solves its own coarse cells.
  const TwoLevelMesh<2> mesh(network, {8, 8}, MPI_COMM_WORLD);
  const EnrichedSpace<2> space(mesh);
  Body<2> body;
  body.stiffness = shale;
  body.is_fixed.fill({true, true});
  LinearSystem<2> system(space, body);

  // The set-up is the costly part, and serves every load case.
  const Solver solver(system.matrix(), system.take_wirebasket(), {});
  std::cout << space.n_unknowns().total() << " unknowns, " << solver.n_coarse_unknowns()
            << " coarse\n";

  // Strains xx, yy and engineering shear xy. The mean stress of each is a column of the stiffness.
  const double size = 1e-4;
  std::array<SymmetricTensor<2, 2>, 3> strains, stresses;
  strains[0][0][0] = strains[1][1][1] = size;
  strains[2][0][1] = size / 2;
  bool is_right = true;
  for (int i = 0; i < 3; ++i)
  {
    const Loads<2> loads = strain_at_boundary(strains[i]);
    Epetra_Vector solution(system.matrix().RowMap());
    const SolverReport report = solver.solve(system.right_hand_side(loads), solution);
    const Displacement<2> displacement(system, loads, solution);
    stresses[i] = displacement.mean_stress();
    if (i == 1)
      write_fields(displacement, "output");

    // Hill's lemma: the means of stress and strain give the stored energy.
    const double hill = stresses[i] * strains[i] / 2 * side * side / displacement.strain_energy();
    std::cout << "load case " << i + 1 << ": " << report.iterations
              << " iterations, energy of the means / stored energy " << hill << '\n';
    is_right = is_right && report.converged && std::abs(hill - 1) < 1e-3;
  }

  // Betti's theorem makes the result symmetric, and fractures can only soften the rock.
  SymmetricTensor<4, 2> intact;
  for (const Index<2> &cell : grid.cells())
    intact += shale(grid.to_user(grid.centre(cell))) / double(grid.cells().size());
  std::cout << "effective stiffness in GPa (mean of the intact rock)\n"
            << std::fixed << std::setprecision(2);
  for (int i = 0; i < 3; ++i)
  {
    for (int j = 0; j < 3; ++j)
    {
      const double work = strains[i] * stresses[j];
      const double intact_work = strains[i] * intact * strains[j];
      std::cout << std::setw(8) << work / (1e9 * size * size) << " (" << std::setw(5)
                << intact_work / (1e9 * size * size) << ')';
      is_right = is_right && (i != j || work < intact_work) &&
                 std::abs(work - strains[j] * stresses[i]) < 1e-3 * (strains[i] * stresses[i]);
    }
    std::cout << '\n';
  }
  return is_right ? 0 : 1;
}
