#pragma once

#include "base/gram_matrix.h"
#include "space/cell_basis.h"

#include <deal.II/base/symmetric_tensor.h>

namespace msxfem
{
  /// The stiffness of the rock in one piece, between the shapes of a CellBasis.
  template <int dim>
  class PieceMatrix
  {
  public:
    /// Integrates the products of the shapes' gradients. Components of a gradient along an axis
    /// whose bit is set in `ignored_axes` count as zero.
    void integrate(CellBasis<dim> &basis, const Rule<dim> &rule, unsigned int ignored_axes = 0);

    /// Adds the piece to a matrix over the cell's unknowns.
    void add_to(Dense &matrix, const CellBasis<dim> &basis,
                const dealii::SymmetricTensor<4, dim> &stiffness) const;

  private:
    GramMatrix gram;

    /// A row and a column for each component of each gradient. Rows more than three shapes below
    /// the diagonal are not needed.
    Dense products;
  };
} // namespace msxfem
