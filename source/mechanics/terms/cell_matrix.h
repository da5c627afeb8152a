#pragma once

#include "mechanics/terms/term.h"

#include <msxfem/mesh/wirebasket.h>

namespace msxfem
{
  /// The sets of terms that a caller can choose, and combine with |.
  struct TermKind
  {
    /// Rock and joints, which a cell loop on the DoFs can assemble instead.
    static constexpr unsigned int weak_form = 1;

    /// Against locking and slivers.
    static constexpr unsigned int corrections = 2;

    /// These carry no force in a solution, but would once its free blocks are moved.
    static constexpr unsigned int springs = 4;

    static constexpr unsigned int contact = 8;
    static constexpr unsigned int all = weak_form | corrections | springs | contact;
  };

  /// Sums the terms of a cell, before constraints.
  template <int dim>
  class CellMatrix
  {
  public:
    CellMatrix(const SystemData<dim> &system, unsigned int kinds);

    /// Returns false, and leaves the basis and the matrix as they were, if no term acts on the
    /// cell. The rock acts on all.
    bool compute(const Index<dim> &cell);

    /// The same in two parts, for a caller who adds a term of its own to the zero matrix between.
    void start(const Index<dim> &cell);
    void add_terms(const SplitStiffness<dim> &rock);

    CellBasis<dim> basis;
    Dense matrix;

  private:
    const SystemData<dim> &system;
    std::vector<TermPointer<dim>> terms;
  };

  /// Appends the entries of a cell's matrix between unknowns on the boundary of its coarse cell.
  template <int dim>
  void keep_boundary_entries(const TwoLevelMesh<dim> &mesh, const CellBasis<dim> &basis,
                             const Dense &matrix, std::vector<Wirebasket::Entry> &entries);
} // namespace msxfem
