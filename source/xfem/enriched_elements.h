#pragma once

#include "base/dense.h"
#include "xfem/cell_basis.h"

#include <deal.II/base/symmetric_tensor.h>

namespace msxfem
{
  /// The enriched space as deal.II elements: FESystem(FE_Enriched(FE_Q, slots), dim) in an hp
  /// collection on the fine triangulation. This is the definition that CellBasis is held to.
  ///
  /// A slot carries one function on a cell, for all its vertices, so enrichments that agree on the
  /// cell share a slot. A jump slot holds an indicator. A tip takes five: its four functions, and
  /// the indicator of where they reach, through which they are shifted. Elements are nested: each
  /// has the first h jump slots and the first t tips, and exists only if a cell needs that pair.
  template <int dim>
  class EnrichedElements
  {
  public:
    /// Collective.
    explicit EnrichedElements(const SpaceData<dim> &space);
    ~EnrichedElements();

    /// Adds the rock's stiffness, from FEValues, to a matrix over the unknowns of the basis' cell.
    void add_stiffness(CellBasis<dim> &basis, const dealii::SymmetricTensor<4, dim> &stiffness,
                       Dense &matrix);

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace msxfem
