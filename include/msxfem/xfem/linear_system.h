#pragma once

#include <msxfem/mesh/wirebasket.h>
#include <msxfem/xfem/enriched_space.h>
#include <msxfem/xfem/model.h>

#include <Epetra_CrsMatrix.h>
#include <Epetra_Vector.h>

namespace msxfem
{
  namespace la
  {
    class Matrix;
  }

  template <int dim>
  struct SystemData;
  template <int dim>
  class EnrichedDoFs;
  template <int dim>
  class LocalMatrices;

  struct AssemblySettings
  {
    /// Assemble by an hp cell loop on EnrichedDoFs. The direct kernel gives the same matrix in a
    /// small part of the time.
    bool use_fe_values = false;

    /// Keep what take_wirebasket() hands over. A direct solve does not need it.
    bool keep_local_matrices = true;
  };

  /// The stiffness matrix K of a body, and the right-hand side f of any load case on it.
  ///
  /// K is symmetric positive definite, with a unit diagonal. A constrained unknown keeps its row,
  /// which says that it equals its value. Blocks that nothing holds are held by springs that carry
  /// no force. With contact, K is that of faces that all stick. To change the body or the
  /// fractures, build another system.
  template <int dim>
  class LinearSystem
  {
  public:
    /// The space must outlive the system. Collective.
    LinearSystem(const EnrichedSpace<dim> &space, Body<dim> body,
                 const AssemblySettings &settings = {});

    /// Takes a symmetric matrix that was assembled on the DoFs, with their constraints, in place of
    /// the body's rock and joints. It may go afterwards, and so may the DoFs. The body says where
    /// the rock is held. Its stiffness serves the vertex space, and all that Displacement reports
    /// in terms of stress or force. A rigid motion that the matrix resists does not count as free.
    /// Throws InputError. Collective.
    LinearSystem(const EnrichedDoFs<dim> &dofs, Body<dim> body,
                 const dealii::TrilinosWrappers::SparseMatrix &matrix,
                 LocalMatrices<dim> local_matrices);

    /// The same for a direct solve, which needs no local matrices.
    LinearSystem(const EnrichedDoFs<dim> &dofs, Body<dim> body,
                 const dealii::TrilinosWrappers::SparseMatrix &matrix);

    const Epetra_CrsMatrix &matrix() const;
    dealii::TrilinosWrappers::SparseMatrix copy_matrix() const;

    /// If the prescribed displacements are mostly a rigid motion, it would take up the solver's
    /// digits. With the loads that this returns, right_hand_side() leaves that motion out, and
    /// Displacement adds it again. Collective.
    Loads<dim> with_rigid_motion(Loads<dim> loads) const;

    /// Throws InputError if the loads on a free block do not balance. Collective.
    Epetra_Vector right_hand_side(const Loads<dim> &loads) const;
    void right_hand_side(const Loads<dim> &loads, dealii::TrilinosWrappers::MPI::Vector &f) const;

    /// The same with forces that were assembled on the DoFs, with their constraints, on top.
    dealii::TrilinosWrappers::MPI::Vector
    right_hand_side(const EnrichedDoFs<dim> &dofs,
                    const dealii::TrilinosWrappers::MPI::Vector &forces,
                    const Loads<dim> &loads = {}) const;

    /// Hands over what the multiscale solver needs. This works once, since the local matrices are
    /// large; copy the result to set up several solvers. The system must outlive their set-up.
    Wirebasket take_wirebasket();

    /// The blocks that no boundary and no joint holds.
    unsigned int n_free_blocks() const;

    /// The time that the constructor spent on the local matrices.
    double seconds_for_local_matrices() const;

    /// For the library's own use.
    const SystemData<dim> &data() const { return *implementation; }

    /// K, for the one solver that may change it. Throws InputError the second time.
    la::Matrix &lend_matrix();
    explicit LinearSystem(std::shared_ptr<SystemData<dim>> data) : implementation(std::move(data))
    {
    }

  private:
    std::shared_ptr<SystemData<dim>> implementation;
  };
} // namespace msxfem
