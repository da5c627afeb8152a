// Assembly = fe_values: the weak form as an hp cell loop, and the local matrices that it collects.

#include "base/la/wrappers.h"
#include "base/mpi.h"
#include "mechanics/dofs/dof_data.h"
#include "mechanics/dofs/user_system.h"
#include "mechanics/terms/cell_matrix.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/hp/fe_values.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    void integrate_rock(const FEValues<dim> &values, const SymmetricTensor<4, dim> &stiffness,
                        FullMatrix<double> &matrix)
    {
      const FEValuesExtractors::Vector displacement(0);
      matrix.reinit(values.dofs_per_cell, values.dofs_per_cell);
      std::vector<std::pair<unsigned int, SymmetricTensor<2, dim>>> strains;
      for (const unsigned int q : values.quadrature_point_indices())
      {
        // Most enrichments vanish at any one point.
        strains.clear();
        for (const unsigned int i : values.dof_indices())
          if (values.shape_grad(i, q).norm_square() > 0)
            strains.emplace_back(i, values[displacement].symmetric_gradient(i, q));
        for (std::size_t a = 0; a < strains.size(); ++a)
        {
          const SymmetricTensor<2, dim> stress = values.JxW(q) * (stiffness * strains[a].second);
          for (std::size_t b = 0; b <= a; ++b)
            matrix(strains[a].first, strains[b].first) += stress * strains[b].second;
        }
      }
      for (const unsigned int i : values.dof_indices())
        for (unsigned int j = 0; j < i; ++j)
          matrix(j, i) = matrix(i, j);
    }

    /// Over the DoFs of the sides' cells, which it lists.
    template <int dim>
    void integrate_joint(const FractureFace<dim> &face, const FaceProperties<dim> &law,
                         FullMatrix<double> &matrix, std::vector<types::global_dof_index> &indices)
    {
      const FEValuesExtractors::Vector displacement(0);
      std::map<types::global_dof_index, std::vector<Tensor<1, dim>>> jumps;
      std::vector<Point<dim>> points;
      for (const auto *side : {&face.below, &face.above})
      {
        FEValues<dim> values(side->cell->get_fe(), side->quadrature,
                             update_values | update_quadrature_points);
        values.reinit(side->cell);
        points = values.get_quadrature_points();
        indices.resize(values.dofs_per_cell);
        side->cell->get_dof_indices(indices);
        for (const unsigned int i : values.dof_indices())
          for (const unsigned int q : values.quadrature_point_indices())
            if (values.shape_value(i, q) != 0)
              jumps.try_emplace(indices[i], points.size()).first->second[q] +=
                  (side == &face.above ? 1. : -1.) * values[displacement].value(i, q);
      }

      indices.clear();
      std::vector<const Tensor<1, dim> *> rows;
      for (const auto &[dof, jump] : jumps)
      {
        indices.push_back(dof);
        rows.push_back(jump.data());
      }
      matrix.reinit(rows.size(), rows.size());
      for (std::size_t q = 0; q < points.size(); ++q)
      {
        const Tensor<2, dim> stiffness =
            face.JxW[q] * law.stiffness(face.fracture, points[q], face.normal);
        for (std::size_t i = 0; i < rows.size(); ++i)
        {
          const Tensor<1, dim> traction = stiffness * rows[i][q];
          for (std::size_t j = 0; j < rows.size(); ++j)
            matrix(i, j) += traction * rows[j][q];
        }
      }
    }
  } // namespace

  template <int dim>
  std::shared_ptr<SystemData<dim>> assemble_with_fe_values(const EnrichedSpace<dim> &space,
                                                           Body<dim> body,
                                                           const bool keep_local_matrices)
  {
    const Grid<dim> &grid = space.mesh().grid();
    const FaceProperties<dim> law(space.mesh().network(), body);
    const EnrichedDoFs<dim> dofs(space);
    TrilinosWrappers::SparseMatrix matrix;
    dofs.reinit(matrix);
    LocalMatrices<dim> local_matrices(dofs);

    const UpdateFlags flags = update_gradients | update_JxW_values;
    hp::FEValues<dim> gauss_values(dofs.dof_handler().get_fe_collection(),
                                   hp::QCollection<dim>(QGauss<dim>(2)), flags);
    FullMatrix<double> part;
    std::vector<types::global_dof_index> indices;
    const auto assemble_cell = [&](const typename DoFHandler<dim>::active_cell_iterator &cell)
    {
      const auto distribute = [&]
      {
        dofs.constraints().distribute_local_to_global(part, indices, matrix);
        if (keep_local_matrices)
          local_matrices.add(cell, part, indices);
      };
      if (!dofs.has_rock(cell))
        return;

      // adopt_matrix() adds the excess.
      const SymmetricTensor<4, dim> stiffness =
          SplitStiffness<dim>(stiffness_of(space.data().mesh, body, grid.cell_at(cell->center())))
              .regular();
      if (dofs.has_gauss_quadrature(cell))
      {
        gauss_values.reinit(cell);
        integrate_rock(gauss_values.get_present_fe_values(), stiffness, part);
      }
      else
      {
        FEValues<dim> values(cell->get_fe(), dofs.quadrature(cell), flags);
        values.reinit(cell);
        integrate_rock(values, stiffness, part);
      }
      indices.resize(part.m());
      cell->get_dof_indices(indices);
      distribute();

      for (const FractureFace<dim> &face : dofs.fracture_faces(cell))
        if (law.may_be_joint(face.fracture))
        {
          integrate_joint(face, law, part, indices);
          distribute();
        }
    };
    mpi::share_errors(space.mesh().communicator(),
                      [&]
                      {
                        for (const auto &cell : dofs.dof_handler().active_cell_iterators())
                          if (cell->is_locally_owned())
                            assemble_cell(cell);
                      });
    matrix.compress(VectorOperation::add);
    return adopt_matrix(dofs, body, matrix,
                        keep_local_matrices ? std::optional(std::move(local_matrices.entries))
                                            : std::nullopt,
                        true);
  }

  template <int dim>
  LocalMatrices<dim>::LocalMatrices(const EnrichedDoFs<dim> &dofs)
      : entries(dofs.space().mesh().owned_coarse_cells().size()), dofs(&dofs.data())
  {
  }

  template <int dim>
  void LocalMatrices<dim>::add(const typename EnrichedDoFs<dim>::Cell &cell,
                               const FullMatrix<double> &matrix,
                               const std::vector<types::global_dof_index> &dof_indices)
  {
    AssertThrow(cell->is_locally_owned(), ExcMessage("Give a locally owned cell."));
    AssertThrow(matrix.m() == dof_indices.size() && matrix.n() == dof_indices.size(),
                ExcDimensionMismatch(matrix.m(), dof_indices.size()));
    const TwoLevelMesh<dim> &mesh = dofs->space.mesh.mesh();
    const Index<dim> index = dofs->index_of(cell);
    if (mesh.cells_in(mesh.coarse_cell_of(index)).grown(-1, -1).contains(index))
      return;

    // The matrix over the cell's unknowns. What it has for others is missed in the sum, which
    // LinearSystem checks.
    CellBasis<dim> basis(dofs->space);
    basis.reinit(index);
    struct Part
    {
      unsigned int dof;
      int row;
      double weight;
    };
    std::vector<Part> parts;
    for (unsigned int i = 0; i < dof_indices.size(); ++i)
      dofs->for_each_unknown(dof_indices[i],
                             [&](const int unknown, const double weight)
                             {
                               if (const int row = basis.row_of_unknown(unknown); row >= 0)
                                 parts.push_back({i, row, weight});
                             });
    Dense reduced(dim * basis.n_functions(), dim * basis.n_functions());
    for (const Part &a : parts)
      for (const Part &b : parts)
        reduced(b.row, a.row) += a.weight * b.weight * matrix(a.dof, b.dof);
    keep_boundary_entries(mesh, basis, reduced,
                          entries[dofs->space.mesh.owned_coarse_number(index)]);
  }

  template class LocalMatrices<2>;
  template class LocalMatrices<3>;
  template std::shared_ptr<SystemData<2>> assemble_with_fe_values(const EnrichedSpace<2> &, Body<2>,
                                                                  bool);
  template std::shared_ptr<SystemData<3>> assemble_with_fe_values(const EnrichedSpace<3> &, Body<3>,
                                                                  bool);
} // namespace msxfem
