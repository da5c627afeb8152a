// Step 1: one pressurised crack by fine-scale XFEM, against Sneddon's closed form.

#include <msxfem/analysis/stress_intensity.h>
#include <msxfem/io/write_fields.h>
#include <msxfem/solver/solver.h>

#include <deal.II/base/mpi.h>

#include <iostream>

using namespace dealii;
using namespace msxfem;

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize session(argc, argv, 1);
  const double half_length = 1;
  const double pressure = 1e6;
  const double young = 2e10;
  const double poisson = 0.25;

  // The geometry: a plate twelve times as wide as the crack, which stands in for an infinite one.
  // The mesh ignores the crack. Coarse cells, here of 8 x 8, divide the work among the ranks.
  const Grid<2> grid{{-12, -12}, {12, 12}, {191, 191}};
  const Fracture<2> crack{{{-half_length, 0}, {half_length, 0}}};
  const TwoLevelMesh<2> mesh(FractureNetwork<2>(grid, {crack}), {8, 8}, MPI_COMM_WORLD);

  // The space adds jump functions along the crack, and tip functions within a radius of its ends.
  const EnrichedSpace<2> space(mesh, 0.4 * half_length);

  // The body decides the matrix, and the loads the right-hand side. Nothing holds this plate,
  // which is fine as long as the loads balance.
  Body<2> body;
  body.stiffness = [&](const Point<2> &) { return isotropic_stiffness<2>(young, poisson); };
  Loads<2> loads;
  loads.fracture_pressure = [&](const Point<2> &) { return pressure; };
  const LinearSystem<2> system(space, body);

  // Given a matrix alone, the solver factorises it.
  Epetra_Vector solution(system.matrix().RowMap());
  Solver(system.matrix()).solve(system.right_hand_side(loads), solution);
  const Displacement<2> displacement(system, loads, solution);
  write_fields(displacement, "output");

  // A sample is taken on its own side of the crack, so two close ones give the opening.
  const auto faces = displacement.at({{0, 1e-4}, {0, -1e-4}});
  const double opening = faces[0].displacement[1] - faces[1].displacement[1];
  const double intensity = compute_stress_intensity(displacement).at(0).factors[0];

  const double opening_ratio =
      opening / (4 * (1 - poisson * poisson) * pressure * half_length / young);
  const double intensity_ratio = intensity / (pressure * std::sqrt(numbers::PI * half_length));
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    std::cout << "unknowns: " << space.n_unknowns().total() << '\n'
              << "opening / exact: " << opening_ratio << '\n'
              << "K_I / exact: " << intensity_ratio << '\n';
  return std::abs(opening_ratio - 1) < 0.02 && std::abs(intensity_ratio - 1) < 0.02 ? 0 : 1;
}
