#include "base/la/wrappers.h"
#include "mechanics/dofs/dof_data.h"
#include "mechanics/system_data.h"

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  EnrichedDoFs<dim>::EnrichedDoFs(const EnrichedSpace<dim> &space)
      : implementation(std::make_shared<const DoFData<dim>>(space))
  {
  }

  template <int dim>
  const EnrichedSpace<dim> &EnrichedDoFs<dim>::space() const
  {
    return data().public_space;
  }

  template <int dim>
  const DoFHandler<dim> &EnrichedDoFs<dim>::dof_handler() const
  {
    return data().handler;
  }

  template <int dim>
  const IndexSet &EnrichedDoFs<dim>::locally_relevant_dofs() const
  {
    return data().relevant;
  }

  template <int dim>
  const AffineConstraints<double> &EnrichedDoFs<dim>::constraints() const
  {
    return data().constraints;
  }

  template <int dim>
  std::vector<typename EnrichedDoFs<dim>::DoFCell>
  EnrichedDoFs<dim>::fine_cells(const Cell &coarse_cell) const
  {
    const TwoLevelMesh<dim> &mesh = space().mesh();
    AssertThrow(&coarse_cell->get_triangulation() == &mesh.coarse_triangulation() &&
                    coarse_cell->is_locally_owned(),
                ExcMessage("Give a locally owned cell of the coarse triangulation."));
    std::vector<DoFCell> cells;
    for (const Index<dim> &index : mesh.cells_in(mesh.coarse_cells()[coarse_cell->index()]))
      cells.push_back(data().cell_at(index));
    return cells;
  }

  template <int dim>
  typename Triangulation<dim>::active_cell_iterator
  EnrichedDoFs<dim>::coarse_cell(const Cell &cell) const
  {
    const TwoLevelMesh<dim> &mesh = space().mesh();
    return typename Triangulation<dim>::active_cell_iterator(
        &mesh.coarse_triangulation(), 0,
        mesh.coarse_cells().position(mesh.coarse_cell_of(data().index_of(cell))));
  }

  template <int dim>
  void EnrichedDoFs<dim>::reinit(TrilinosWrappers::SparseMatrix &matrix) const
  {
    const DoFData<dim> &self = data();
    DynamicSparsityPattern pattern(self.relevant);
    DoFTools::make_sparsity_pattern(self.handler, pattern, self.constraints, false);

    // A fracture between two cells couples the functions of the nodes that they share.
    std::vector<types::global_dof_index> all;
    std::vector<types::global_dof_index> shared;
    const auto take = [&](const Index<dim> &index, const int axis, const int end)
    {
      const DoFCell cell = self.cell_at(index);
      const auto &shapes = self.shapes[cell->active_fe_index()];
      all.resize(shapes.size());
      cell->get_dof_indices(all);
      for (std::size_t i = 0; i < all.size(); ++i)
        if ((shapes[i].vertex >> axis) % 2 == end)
          shared.push_back(all[i]);
    };
    for (const CutCell<dim> &cell : self.space.mesh.cut_cells())
      for (int axis = 0; axis < dim && self.space.mesh.owns(cell.index); ++axis)
        if (std::any_of(cell.patches.begin(), cell.patches.end(),
                        [&](const auto &patch) { return patch.side == 2 * axis + 1; }))
        {
          shared.clear();
          take(cell.index, axis, 1);
          take(moved(cell.index, axis, 1), axis, 0);
          std::sort(shared.begin(), shared.end());
          shared.erase(std::unique(shared.begin(), shared.end()), shared.end());
          self.constraints.add_entries_local_to_global(shared, pattern, false);
        }

    const IndexSet &owned = self.handler.locally_owned_dofs();
    SparsityTools::distribute_sparsity_pattern(pattern, owned, self.space.communicator(),
                                               self.relevant);
    matrix.reinit(owned, owned, pattern, self.space.communicator());
  }

  template <int dim>
  void EnrichedDoFs<dim>::reinit(TrilinosWrappers::MPI::Vector &vector) const
  {
    vector.reinit(dof_handler().locally_owned_dofs(), data().space.communicator());
  }

  template <int dim>
  TrilinosWrappers::MPI::Vector
  EnrichedDoFs<dim>::to_unknowns(const LinearSystem<dim> &system,
                                 const TrilinosWrappers::MPI::Vector &field) const
  {
    const SystemData<dim> &target = system.data();
    data().check_space(target.space);
    la::Vector values = data().at_masters(field);
    target.constraints.contract(values.data());
    for (int i = 0; i < values.size(); ++i)
      values[i] /= target.scales[i];
    return la::to_wrapper(la::Vector::view(target.space.owned_map, values.data()));
  }

  template class EnrichedDoFs<2>;
  template class EnrichedDoFs<3>;
} // namespace msxfem
