#pragma once

#include <msxfem/mesh/wirebasket.h>
#include <msxfem/xfem/enriched_space.h>
#include <msxfem/xfem/model.h>

#include <Epetra_CrsMatrix.h>
#include <Epetra_Vector.h>

namespace msxfem
{
  template <int dim>
  struct SystemData;

  struct AssemblySettings
  {
    /// Integrate with FEValues on the FE_Enriched elements. The direct kernel gives the same matrix
    /// in a small part of the time.
    bool use_fe_values = false;

    /// Keep what take_wirebasket() hands over. A direct solve does not need it.
    bool keep_local_matrices = true;
  };

  /// The stiffness matrix K of a body, and the right-hand side f of any load case on it.
  ///
  /// K is symmetric positive definite, with a unit diagonal. A constrained unknown keeps its row,
  /// which says that it equals its value. Blocks that nothing holds are held by springs that carry
  /// no force. To change the body or the fractures, build another system.
  template <int dim>
  class LinearSystem
  {
  public:
    /// The space must outlive the system. Collective.
    LinearSystem(const EnrichedSpace<dim> &space, Body<dim> body,
                 const AssemblySettings &settings = {});

    const Epetra_CrsMatrix &matrix() const;

    /// Throws InputError if the loads on a free block do not balance. Collective.
    Epetra_Vector right_hand_side(const Loads<dim> &loads) const;

    /// Hands over what the multiscale solver needs. This works once, since the local matrices are
    /// large; copy the result to set up several solvers. The system must outlive their set-up.
    Wirebasket take_wirebasket();

    /// The blocks that no boundary and no joint holds.
    unsigned int n_free_blocks() const;

    /// The time that the constructor spent on the local matrices.
    double seconds_for_local_matrices() const;

    /// For the library's own use.
    const SystemData<dim> &data() const { return *implementation; }

  private:
    std::shared_ptr<SystemData<dim>> implementation;
  };
} // namespace msxfem
