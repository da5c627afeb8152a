#pragma once

#include "base/la/matrix.h"
#include "space/cell_basis.h"

namespace msxfem
{
  /// Sums cell matrices into the owned rows of the stiffness matrix. The grid gives each node's
  /// neighbours, so no entry is ever searched for.
  template <int dim>
  class MatrixBuilder
  {
  public:
    /// The rows of the coarse cells that have not changed come from an earlier matrix.
    struct Earlier
    {
      const Succession<dim> &succession;
      const la::Matrix &matrix;
      const std::vector<double> &scales;
    };

    explicit MatrixBuilder(const SpaceData<dim> &space, const Earlier *earlier = nullptr);

    /// Whether it builds a known node's rows.
    bool has_rows(const int node) const
    {
      return node < space.mesh.n_owned_nodes() && block_numbers[node] >= 0;
    }

    void add(const CellBasis<dim> &basis, const Dense &matrix);

    /// Moves to a node with rows, to add single entries to its rows.
    void select(const Index<dim> &node, int number);

    /// With local numbers. False if the column's node is no neighbour.
    bool add(int row, int column, double value);

    /// Scales the matrix to a unit diagonal, and drops the pairs of functions that never meet.
    /// `scales` gets the factor of each known unknown. Collective.
    la::Matrix finish(std::vector<double> &scales);

  private:
    static constexpr int n_neighbours = dim == 2 ? 9 : 27;

    /// A node's rows are stored as one dense block with its neighbours' unknowns as columns.
    struct Block
    {
      std::size_t start;
      std::array<int, n_neighbours + 1> first_column;
    };

    /// Calls `visit(first_row, values, width, kept)` for each function of a coarse cell. `kept`
    /// has the first unknown of each function that it meets, and that function's column in
    /// `values`.
    template <typename Visitor>
    void for_each_function(const Index<dim> &coarse, const Visitor &visit) const;

    bool is_inherited(const Index<dim> &coarse) const
    {
      return earlier && !earlier->succession.changes.has_coarse(coarse);
    }

    std::vector<double> find_scales() const;

    /// For each function with rows, how many it meets, and then the first unknown of each.
    struct Pattern
    {
      std::vector<int> lists;
      std::size_t n_entries = 0;
    };

    /// Scales the entries that are kept, and moves them to the front of `values`, in the order of
    /// the matrix.
    Pattern compact(const std::vector<double> &scales);

    /// Of an owned coarse cell, by its place among those.
    void copy_rows(int cell, la::RowWriter &writer) const;

    const SpaceData<dim> &space;
    const Earlier *earlier;
    std::vector<int> block_numbers;
    std::vector<Block> blocks;
    std::unique_ptr<double[]> values;
    std::size_t n_values = 0;

    /// The selected node, and the first unknown of each of its neighbours.
    int selected = 0;
    std::array<int, n_neighbours> first_unknowns = {};
  };
} // namespace msxfem
