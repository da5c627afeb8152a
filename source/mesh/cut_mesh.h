#pragma once

#include "geometry/cut_cell.h"

#include "mesh/mesh_changes.h"

namespace msxfem
{
  /// One rank's part of the fine grid, with the cut cells in it.
  ///
  /// Nodes are numbered coarse cell by coarse cell, in three runs: the *owned* ones; the rest of
  /// the *known* ones, whose unknowns this rank can name and evaluate; and a fringe of which only
  /// the geometry is held. A cell shares the number of its lowest node. Every rank cuts its own
  /// cells, and comes to the same result as its neighbours.
  template <int dim>
  class CutMesh
  {
  public:
    /// Nodes are known up to `halo` cells from the owned ones, and geometry up to `fringe` cells
    /// further. Collective.
    CutMesh(const TwoLevelMesh<dim> &mesh, int halo, int fringe);

    /// Cuts the changed coarse cells, and takes the other cut cells away from `earlier`.
    /// Collective.
    CutMesh(const TwoLevelMesh<dim> &mesh, CutMesh &earlier, const MeshChanges<dim> &changes);

    const TwoLevelMesh<dim> &mesh() const { return two_level; }
    const Grid<dim> &grid() const { return two_level.grid(); }

    /// Owned coarse cells first; then the others with known nodes, by rank.
    const std::vector<Index<dim>> &known_coarse_cells() const { return known; }
    int n_owned_nodes() const { return n_owned; }
    int n_known_nodes() const { return n_known; }

    /// The number of a node of the grid, or -1 if this rank does not hold it.
    int number(const Index<dim> &node) const
    {
      int coarse = 0;
      int within = 0;
      for (int axis = dim - 1; axis >= 0; --axis)
      {
        const Line &line = lines[axis][node[axis]];
        coarse += line.coarse;
        within = within * line.extent + line.offset;
      }
      return first_node[coarse] < 0 ? -1 : first_node[coarse] + within;
    }

    bool owns(const Index<dim> &node_or_cell) const
    {
      const int n = number(node_or_cell);
      return n >= 0 && n < n_owned;
    }

    /// The place of an owned cell's coarse cell among the owned ones.
    int owned_coarse_number(const Index<dim> &cell) const
    {
      const auto &owned = two_level.owned_coarse_cells();
      const IndexBox<dim> all = two_level.coarse_cells();
      return std::lower_bound(owned.begin(), owned.end(), two_level.coarse_cell_of(cell),
                              [&](const Index<dim> &a, const Index<dim> &b)
                              { return all.position(a) < all.position(b); }) -
             owned.begin();
    }

    /// Null if the cell is all rock, and no fracture or wall touches it. One without rock has no
    /// pieces, and nothing else of it may be used.
    const CutCell<dim> *cut_cell(const Index<dim> &cell) const
    {
      const int n = cut_number(cell);
      return n == whole ? nullptr : n == in_void ? &no_rock : &cut[n];
    }

    /// Its place in cut_cells(), or a negative number. This outlasts a successor's taking them.
    int cut_number(const Index<dim> &cell) const { return cut_numbers[number(cell)]; }

    bool has_rock(const Index<dim> &cell) const
    {
      const CutCell<dim> *found = cut_cell(cell);
      return !found || !found->pieces.empty();
    }

    bool has_void_in(const IndexBox<dim> &cells) const;

    /// The measure of the rock in one side of a cell.
    double rock_in_side(const Index<dim> &cell, int side) const;

    /// The local point at which a cell's material is taken: its centre, unless that is no rock.
    dealii::Point<dim> rock_point(const Index<dim> &cell) const
    {
      const CutCell<dim> *found = cut_cell(cell);
      return found && found->has_void ? found->rock_point : grid().centre(cell);
    }

    const std::vector<CutCell<dim>> &cut_cells() const { return cut; }

    template <typename Visitor>
    void for_each_owned_cell(const Visitor &visit) const
    {
      for (const Index<dim> &coarse : two_level.owned_coarse_cells())
        for (const Index<dim> &cell : two_level.cells_in(coarse))
          visit(cell);
    }

    /// The cells of other ranks that have an owned node.
    const std::vector<Index<dim>> &foreign_cells() const { return foreign; }

    /// For each known node: whether its coarse cell has changed.
    std::vector<bool> nodes_in(const MeshChanges<dim> &changes) const;

    /// The cells at the owned nodes of changed coarse cells.
    std::vector<Index<dim>> cells_at_owned_nodes_in(const MeshChanges<dim> &changes) const;

    template <typename Visitor>
    void for_each_cell_at_owned_nodes(const Visitor &visit) const
    {
      for_each_owned_cell(visit);
      for (const Index<dim> &cell : foreign)
        visit(cell);
    }

    /// Calls `visit(node, number)`.
    template <typename Visitor>
    void for_each_owned_node(const Visitor &visit) const
    {
      int n = 0;
      for (const Index<dim> &coarse : two_level.owned_coarse_cells())
        for (const Index<dim> &node : two_level.nodes_of(coarse))
          visit(node, n++);
    }

  private:
    /// What `cut_numbers` has for a cell that is not cut.
    static constexpr int whole = -1;
    static constexpr int in_void = -2;

    /// Where a grid line falls among the coarse cells.
    struct Line
    {
      int coarse;
      int offset;
      int extent;
    };

    void number_cut_cells(int n_nodes);

    const TwoLevelMesh<dim> &two_level;
    std::array<std::vector<Line>, dim> lines;
    std::vector<int> first_node;
    std::vector<Index<dim>> known;
    int n_owned = 0;
    int n_known = 0;
    std::vector<Index<dim>> foreign;
    std::vector<CutCell<dim>> cut;
    std::vector<int> cut_numbers;
    CutCell<dim> no_rock = {};
  };
} // namespace msxfem
