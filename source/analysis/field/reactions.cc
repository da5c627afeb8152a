#include "analysis/field/cell_field.h"
#include "base/mpi.h"
#include "mechanics/loads/cell_loads.h"
#include "mechanics/terms/cell_matrix.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// Whether a node lies in a side of the box, with rock beside it there.
    template <int dim>
    bool bears_on(const CutMesh<dim> &mesh, const Index<dim> &node, const int side)
    {
      const Grid<dim> &grid = mesh.grid();
      if (node[side / 2] == (side % 2) * grid.n_cells[side / 2])
        for (const Index<dim> &cell : IndexBox<dim>::at(node).grown(1, 0).within(grid.cells()))
          if (mesh.rock_in_side(cell, side) > 0)
            return true;
      return false;
    }
  } // namespace

  template <int dim>
  std::array<Tensor<1, dim>, 2 * dim> Displacement<dim>::reactions() const
  {
    const SpaceData<dim> &space = data->space;
    const Grid<dim> &grid = space.grid();
    CellMatrix<dim> cell_matrix(*data, TermKind::weak_form | TermKind::corrections);
    CellLoads<dim> cell_loads(space, data->body, load_case);
    CellField<dim> field(*this);
    std::vector<double> sums(2 * dim * dim);

    // A held node's reaction is what is left of its equation. A shape function is continuous, so
    // this counts the rock on all sides of a fracture.
    const auto add_cell = [&](const Index<dim> &cell)
    {
      bool is_held = false;
      for (int side = 0; side < 2 * dim; ++side)
        for (int c = 0; c < dim && cell[side / 2] == (side % 2) * (grid.n_cells[side / 2] - 1); ++c)
          is_held |= data->body.is_fixed[side][c];
      if (!is_held || !space.mesh.has_rock(cell))
        return;
      cell_matrix.compute(cell);
      cell_loads.compute(cell);
      const CellBasis<dim> &basis = cell_matrix.basis;
      const Point<dim> centre = space.mesh.rock_point(cell);
      field.reinit(cell, basis.cut() ? basis.cut()->piece_at(centre) : 0);
      field.evaluate(centre);
      const SymmetricTensor<2, dim> stress =
          field.stress(data->rock(cell)) + initial_stress(*this, centre);
      for (int v = 0; v < (1 << dim); ++v)
        for (int c = 0; c < dim; ++c)
        {
          const int row = dim * basis.first_function(v) + c;
          double force = -cell_loads.forces[row];
          for (int j = 0; j < cell_matrix.matrix.n_rows; ++j)
            force += cell_matrix.matrix(j, row) * coefficients[basis.unknown_of_row(j)];

          // Where sides meet, each takes its traction, and they share the rest.
          std::vector<int> sides;
          for (int side = 0; side < 2 * dim; ++side)
            if (data->body.is_fixed[side][c] && bears_on(space.mesh, vertex_of(cell, v), side))
            {
              const double share = (side % 2 == 0 ? -1 : 1) * stress[c][side / 2] *
                                   space.mesh.rock_in_side(cell, side) / (1 << (dim - 1));
              sums[dim * side + c] += share;
              force -= share;
              sides.push_back(side);
            }
          for (const int side : sides)
            sums[dim * side + c] += force / sides.size();
        }
    };
    mpi::share_errors(space.communicator(), [&] { space.mesh.for_each_owned_cell(add_cell); });
    mpi::sum(sums, space.communicator());

    std::array<Tensor<1, dim>, 2 * dim> result;
    for (int side = 0; side < 2 * dim; ++side)
      std::copy_n(&sums[dim * side], dim, &result[side][0]);
    return result;
  }

  template std::array<Tensor<1, 2>, 4> Displacement<2>::reactions() const;
  template std::array<Tensor<1, 3>, 6> Displacement<3>::reactions() const;
} // namespace msxfem
