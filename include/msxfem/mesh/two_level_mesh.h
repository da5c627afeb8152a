#pragma once

#include <msxfem/geometry/fracture_network.h>

#include <deal.II/base/template_constraints.h>

#include <mpi.h>

#include <memory>

namespace dealii
{
  // Under C++20 every declaration must repeat deal.II's constraint.
  template <int dim, int spacedim>
#ifdef DEAL_II_CXX20_REQUIRES
  DEAL_II_CXX20_REQUIRES((concepts::is_valid_dim_spacedim<dim, spacedim>))
#endif
  class Triangulation;
} // namespace dealii

namespace msxfem
{
  /// The fine grid, and the coarse cells that group it. p4est divides the coarse cells among the
  /// ranks, weighted by the fractures in them, and each fine cell goes with its coarse cell.
  template <int dim>
  class TwoLevelMesh
  {
  public:
    /// Where a ratio does not divide the cells, the last coarse cell is smaller. Collective.
    TwoLevelMesh(FractureNetwork<dim> network, const Index<dim> &coarsening_ratio,
                 MPI_Comm communicator);

    /// The same coarse cells on the same ranks, for another network on the same grid.
    TwoLevelMesh with_network(FractureNetwork<dim> network) const
    {
      TwoLevelMesh result = *this;
      result.fractures = std::move(network);
      return result;
    }

    const FractureNetwork<dim> &network() const { return fractures; }
    const Grid<dim> &grid() const { return fractures.grid(); }
    MPI_Comm communicator() const { return comm; }

    IndexBox<dim> coarse_cells() const { return {{}, n_coarse}; }
    const std::vector<Index<dim>> &owned_coarse_cells() const { return owned; }

    /// The rank of each coarse cell, in the order of coarse_cells().
    const std::vector<int> &owners() const { return ranks; }
    int owner(const Index<dim> &coarse) const { return ranks[coarse_cells().position(coarse)]; }

    IndexBox<dim> cells_in(const Index<dim> &coarse) const;

    /// The nodes that belong to a coarse cell: those on its upper sides go to the next one.
    IndexBox<dim> nodes_of(const Index<dim> &coarse) const;

    /// The coarse cell that a fine cell or node belongs to.
    Index<dim> coarse_cell_of(const Index<dim> &fine) const;

    /// The parallel::distributed::Triangulation of the coarse cells, in local coordinates and in
    /// the order of coarse_cells(). EnrichedDoFs leads from its cells to their fine cells and back.
    const dealii::Triangulation<dim, dim> &coarse_triangulation() const { return *coarse_mesh; }

    /// Builds a parallel::fullydistributed::Triangulation of the fine cells, in local coordinates,
    /// with the sides' numbers as boundary ids. Collective.
    std::shared_ptr<dealii::Triangulation<dim, dim>> make_fine_triangulation() const;

  private:
    FractureNetwork<dim> fractures;
    Index<dim> ratio;
    Index<dim> n_coarse;
    MPI_Comm comm;
    std::shared_ptr<dealii::Triangulation<dim, dim>> coarse_mesh;
    std::vector<int> ranks;
    std::vector<Index<dim>> owned;
  };
} // namespace msxfem
