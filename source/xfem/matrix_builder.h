#pragma once

#include "base/dense.h"
#include "xfem/cell_basis.h"

class Epetra_CrsMatrix;

namespace msxfem
{
  /// Sums cell matrices into the owned rows of the stiffness matrix. The grid gives each node's
  /// neighbours, so no entry is ever searched for.
  template <int dim>
  class MatrixBuilder
  {
  public:
    explicit MatrixBuilder(const SpaceData<dim> &space);

    void add(const CellBasis<dim> &basis, const Dense &matrix);

    /// Scales the matrix to a unit diagonal, and drops the pairs of functions that never meet.
    /// `scales` gets the factor of each known unknown. Collective.
    std::unique_ptr<Epetra_CrsMatrix> finish(std::vector<double> &scales);

  private:
    static constexpr int n_neighbours = dim == 2 ? 9 : 27;

    /// A node's rows are stored as one dense block with its neighbours' unknowns as columns.
    struct Block
    {
      std::size_t start;
      std::array<int, n_neighbours + 1> first_column;
    };

    /// Calls `visit(first_row, values, width, kept)` for the rows of each function in turn. `kept`
    /// has the first unknown of each function that it meets, and that function's column in
    /// `values`.
    template <typename Visitor>
    void for_each_function(const Visitor &visit) const;

    const SpaceData<dim> &space;
    std::vector<Block> blocks;
    std::vector<double> values;
  };
} // namespace msxfem
