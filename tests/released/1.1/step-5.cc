// Step 5: thermal stress round a cooled crack, by a deal.II cell loop of your own.

#include <msxfem/analysis/displacement.h>
#include <msxfem/solver/solver.h>
#include <msxfem/xfem/enriched_dofs.h>

#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/numerics/data_out.h>

#include <filesystem>
#include <iostream>

using namespace dealii;
using namespace msxfem;

namespace
{
  // The data: granite, and a cold zone twice as wide as the crack.
  constexpr double young = 5e10;
  constexpr double poisson = 0.25;
  constexpr double expansion = 8e-6;
  constexpr double cooling = 50;
  constexpr double half_length = 1;
  constexpr double radius = 2;

  double temperature(const Point<2> &x)
  {
    return -cooling * std::max(0., 1 - x.square() / (radius * radius));
  }

  // The cell loop is that of deal.II's step-8 and step-27. Only the quadrature differs from cell to
  // cell, since it follows the crack. The handler works in local coordinates, from the box's lower
  // corner. One line is new: the cell's matrix also goes to the local matrices.
  void assemble(const EnrichedDoFs<2> &dofs, TrilinosWrappers::SparseMatrix &matrix,
                LocalMatrices<2> &local_matrices, TrilinosWrappers::MPI::Vector &forces)
  {
    const Grid<2> &grid = dofs.space().mesh().grid();
    const SymmetricTensor<4, 2> stiffness = isotropic_stiffness<2>(young, poisson);
    const double beta = young * expansion / (1 - 2 * poisson);
    const FEValuesExtractors::Vector u(0);
    for (const auto &cell : dofs.dof_handler().active_cell_iterators())
    {
      if (!cell->is_locally_owned())
        continue;
      FEValues<2> values(cell->get_fe(), dofs.quadrature(cell),
                         update_gradients | update_quadrature_points | update_JxW_values);
      values.reinit(cell);
      FullMatrix<double> cell_matrix(values.dofs_per_cell, values.dofs_per_cell);
      Vector<double> cell_forces(values.dofs_per_cell);
      for (const unsigned int q : values.quadrature_point_indices())
      {
        const double heating = temperature(grid.to_user(values.quadrature_point(q)));
        for (const unsigned int i : values.dof_indices())
        {
          const SymmetricTensor<2, 2> stress = stiffness * values[u].symmetric_gradient(i, q);
          for (const unsigned int j : values.dof_indices())
            cell_matrix(i, j) += stress * values[u].symmetric_gradient(j, q) * values.JxW(q);
          cell_forces(i) += beta * heating * values[u].divergence(i, q) * values.JxW(q);
        }
      }
      std::vector<types::global_dof_index> indices(values.dofs_per_cell);
      cell->get_dof_indices(indices);
      dofs.constraints().distribute_local_to_global(cell_matrix, cell_forces, indices, matrix,
                                                    forces);
      local_matrices.add(cell, cell_matrix, indices);
    }
    matrix.compress(VectorOperation::add);
    forces.compress(VectorOperation::add);
  }

  // An integral over the crack takes the same points from both sides. This one gives the area
  // between the faces.
  double opened_area(const EnrichedDoFs<2> &dofs, const TrilinosWrappers::MPI::Vector &field)
  {
    double area = 0;
    for (const auto &cell : dofs.dof_handler().active_cell_iterators())
      if (cell->is_locally_owned())
        for (const FractureFace<2> &face : dofs.fracture_faces(cell))
          for (const auto &[side, sign] : {std::pair(&face.above, 1), std::pair(&face.below, -1)})
          {
            FEValues<2> values(side->cell->get_fe(), side->quadrature, update_values);
            values.reinit(side->cell);
            std::vector<Tensor<1, 2>> u(face.JxW.size());
            values[FEValuesExtractors::Vector(0)].get_function_values(field, u);
            for (const unsigned int q : values.quadrature_point_indices())
              area += sign * (u[q] * face.normal) * face.JxW[q];
          }
    return Utilities::MPI::sum(area, MPI_COMM_WORLD);
  }

  // DataOut needs no help. Subdivisions show the jump inside the cut cells.
  void write(const EnrichedDoFs<2> &dofs, const TrilinosWrappers::MPI::Vector &field)
  {
    DataOut<2> out;
    out.attach_dof_handler(dofs.dof_handler());
    out.add_data_vector(field, std::vector<std::string>(2, "displacement"),
                        DataOut<2>::type_dof_data,
                        {2, DataComponentInterpretation::component_is_part_of_vector});
    out.build_patches(2);
    std::filesystem::create_directories("output");
    out.write_vtu_with_pvtu_record("output/", "thermal", 0, MPI_COMM_WORLD);
  }
} // namespace

int main(int argc, char **argv)
try
{
  const Utilities::MPI::MPI_InitFinalize session(argc, argv, 1);
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) != 0)
    std::cout.setstate(std::ios::failbit);

  // The space is built as in step 1. EnrichedDoFs turns it into a DoFHandler and its constraints.
  const Grid<2> grid{{-16, -16}, {16, 16}, {255, 255}};
  const Fracture<2> crack{{{-half_length, 0}, {half_length, 0}}};
  const TwoLevelMesh<2> mesh(FractureNetwork<2>(grid, {crack}), {8, 8}, MPI_COMM_WORLD);
  const EnrichedSpace<2> space(mesh, 0.4 * half_length);
  const EnrichedDoFs<2> dofs(space);
  TrilinosWrappers::SparseMatrix matrix;
  TrilinosWrappers::MPI::Vector forces;
  dofs.reinit(matrix);
  dofs.reinit(forces);
  LocalMatrices<2> local_matrices(dofs);
  assemble(dofs, matrix, local_matrices, forces);

  // Supports come from a Body and its Loads, which know how to hold a side that a fracture meets.
  // Here all sides move as they would in an infinite plate without the crack.
  Body<2> body;
  body.stiffness = [](const Point<2> &) { return isotropic_stiffness<2>(young, poisson); };
  body.is_fixed.fill({true, true});
  const double pull = (1 + poisson) / (1 - poisson) * expansion * cooling * radius * radius / 4;
  Loads<2> loads;
  for (auto &components : loads.displacement)
    for (int c = 0; c < 2; ++c)
      components[c] = [=](const Point<2> &x) { return -pull * x[c] / x.square(); };

  // LinearSystem takes the matrix in place of its own, and from there all goes as before.
  LinearSystem<2> system(dofs, body, matrix, std::move(local_matrices));
  const TrilinosWrappers::MPI::Vector f = system.right_hand_side(dofs, forces, loads);
  TrilinosWrappers::MPI::Vector d(f);
  const SolverReport report = Solver(system.matrix(), system.take_wirebasket(), {}).solve(f, d);
  const Displacement<2> displacement(system, loads, d);
  const TrilinosWrappers::MPI::Vector field = dofs.to_vector(displacement);
  write(dofs, field);

  // The closed forms are those of the introduction.
  const double scale = 4 * (1 + poisson) * expansion * cooling * half_length;
  const double ratio = std::pow(half_length / radius, 2);
  const auto faces = displacement.at({{0, 1e-4}, {0, -1e-4}});
  const double opening =
      (faces[0].displacement[1] - faces[1].displacement[1]) / (scale * (1. / 2 - ratio / 8));
  const double area = opened_area(dofs, field) /
                      (numbers::PI / 2 * half_length * scale * (1. / 2 - 3 * ratio / 16));
  std::cout << space.n_unknowns().total() << " unknowns in " << dofs.dof_handler().n_dofs()
            << " DoFs, " << report.iterations << " iterations\n"
            << "opening / exact: " << opening << '\n'
            << "opened area / exact: " << area << '\n';
  return report.converged && std::abs(opening - 1) < 0.02 && std::abs(area - 1) < 0.02 ? 0 : 1;
}
catch (const std::exception &error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
