#pragma once

#include "mechanics/face_properties.h"
#include "mechanics/rock/dilatation.h"
#include "mechanics/rock/piece_matrix.h"
#include "mechanics/supports/free_motions.h"

#include <msxfem/mesh/wirebasket.h>

namespace msxfem
{
  /// Computes cell matrices, before constraints.
  template <int dim>
  class CellMatrix
  {
  public:
    CellMatrix(const SpaceData<dim> &space, const Body<dim> &body, const FreeMotions<dim> &motions);

    /// The springs carry no force in a solution, but would once its free blocks are moved.
    void compute(const Index<dim> &cell, bool with_springs = true);

    bool has_spring(const Index<dim> &cell) const;

    /// What a cell loop on the DoFs leaves out: the springs that hold free blocks and, if it is
    /// asked for, the stiffness of the mean dilatation.
    void compute_rest(const Index<dim> &cell, bool with_dilatation);

    CellBasis<dim> basis;
    Dense matrix;

  private:
    void add_rock(const dealii::SymmetricTensor<4, dim> &stiffness);
    void add_joints();
    void add_dilatation(double excess);
    void add_springs(const SplitStiffness<dim> &rock);
    void regularise();
    auto first_spring(const Index<dim> &cell) const;

    const SpaceData<dim> &space;
    const Body<dim> &body;
    const FreeMotions<dim> &motions;
    FaceProperties<dim> law;
    PatchBasis<dim> patch_basis;
    Rule<dim> rule;
    PieceMatrix<dim> piece;
    MeanDilatation<dim> dilatation;
    std::optional<PieceMatrix<dim>> whole_cell;
  };

  /// Appends the entries of a cell's matrix between unknowns on the boundary of its coarse cell.
  template <int dim>
  void keep_boundary_entries(const TwoLevelMesh<dim> &mesh, const CellBasis<dim> &basis,
                             const Dense &matrix, std::vector<Wirebasket::Entry> &entries);
} // namespace msxfem
