#pragma once

#include <msxfem/mesh/two_level_mesh.h>

namespace msxfem
{
  /// The coarse cells in which two networks on one grid differ. All ranks find the same.
  template <int dim>
  class MeshChanges
  {
  public:
    /// A facet or front that only one of them has reaches `margin` cells beyond those it touches.
    MeshChanges(const FractureNetwork<dim> &before, const TwoLevelMesh<dim> &after, int margin);

    /// Adds the coarse cells that hold any of these cells.
    void add(const IndexBox<dim> &cells);

    bool has_coarse(const Index<dim> &coarse) const
    {
      return is_changed[mesh.coarse_cells().position(coarse)];
    }

    bool has(const Index<dim> &cell) const { return has_coarse(mesh.coarse_cell_of(cell)); }

    /// For each owned coarse cell: whether it has not changed.
    std::vector<bool> inherited_cells() const;

    /// Of all coarse cells.
    double share() const;

    /// For each front of the network before: its number now, or -1.
    std::vector<int> front_numbers;

  private:
    const TwoLevelMesh<dim> &mesh;
    std::vector<bool> is_changed;
  };
} // namespace msxfem
