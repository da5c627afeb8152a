#pragma once

#include "mechanics/system_data.h"

namespace msxfem
{
  /// One contribution to the stiffness of a cell. A new one gets a line in the table of
  /// cell_matrix.cc, and so takes part in assembly, prescribed displacements and reactions.
  template <int dim>
  class Term
  {
  public:
    virtual ~Term() = default;

    /// False where it is sure to add nothing.
    virtual bool acts_on(const Index<dim> &cell, const SplitStiffness<dim> &rock) const = 0;

    /// Adds to a matrix over the unknowns of the basis' cell. The first term finds the first piece
    /// selected, and each may select another.
    virtual void add_to(Dense &matrix, CellBasis<dim> &basis, const SplitStiffness<dim> &rock) = 0;
  };

  template <int dim>
  using TermPointer = std::unique_ptr<Term<dim>>;

  template <int dim>
  TermPointer<dim> rock_term(const SystemData<dim> &system);

  /// The part of the bulk modulus that would lock.
  template <int dim>
  TermPointer<dim> dilatation_term(const SystemData<dim> &system);

  /// Raises the diagonal of the terms before it, by SpaceData::diagonal_factor().
  template <int dim>
  TermPointer<dim> sliver_term(const SystemData<dim> &system);

  /// Holds the blocks that are free.
  template <int dim>
  TermPointer<dim> spring_term(const SystemData<dim> &system);

  /// Linear joints.
  template <int dim>
  TermPointer<dim> joint_term(const SystemData<dim> &system);

  /// Faces in contact, while they stick. Newton's method changes that through its Tangent.
  template <int dim>
  TermPointer<dim> contact_term(const SystemData<dim> &system);
} // namespace msxfem
