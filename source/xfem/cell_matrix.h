#pragma once

#include "xfem/face_law.h"
#include "xfem/free_motions.h"

namespace msxfem
{
  template <int dim>
  class EnrichedElements;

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
    Dense gradients;
    Dense products;
  };

  /// Computes cell matrices, before constraints.
  template <int dim>
  class CellMatrix
  {
  public:
    /// With `elements`, the rock's part comes from FEValues.
    CellMatrix(const SpaceData<dim> &space, const Body<dim> &body, const FreeMotions<dim> &motions,
               EnrichedElements<dim> *elements = nullptr);

    void compute(const Index<dim> &cell);

    CellBasis<dim> basis;
    Dense matrix;

  private:
    void add_rock(const dealii::SymmetricTensor<4, dim> &stiffness);
    void add_joints();
    void add_springs(double modulus);
    void regularise();

    const SpaceData<dim> &space;
    const Body<dim> &body;
    const FreeMotions<dim> &motions;
    EnrichedElements<dim> *elements;
    FaceLaw<dim> law;
    PatchBasis<dim> patch_basis;
    Rule<dim> rule;
    PieceMatrix<dim> piece;
    std::optional<PieceMatrix<dim>> whole_cell;
  };
} // namespace msxfem
