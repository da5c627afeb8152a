#pragma once

#include "base/la/matrix.h"
#include "mechanics/contact/faces/contact_faces.h"
#include "mechanics/loads/quadrature_defects.h"
#include "mechanics/rock/dilatation.h"
#include "mechanics/supports/free_motions.h"

#include <msxfem/base/input_error.h>
#include <msxfem/xfem/linear_system.h>

#include <optional>

namespace msxfem
{
  template <int dim>
  Body<dim> with_stiffness(Body<dim> body)
  {
    if (!body.stiffness)
      throw InputError("The body has no stiffness.");
    return body;
  }

  template <int dim>
  struct SystemData
  {
    /// `given` is a matrix of the user's, in place of the body's.
    SystemData(const SpaceData<dim> &space, Body<dim> body,
               const typename FreeMotions<dim>::Stiffness *given = nullptr)
        : space(space), body(with_stiffness(std::move(body))), constraints(space, this->body),
          motions(space, this->body, constraints, given)
    {
      if (this->body.contact)
        faces.emplace(space, this->body);
    }

    dealii::SymmetricTensor<4, dim> stiffness(const Index<dim> &cell) const
    {
      return stiffness_of(space.mesh, body, cell);
    }

    SplitStiffness<dim> rock(const Index<dim> &cell) const
    {
      return SplitStiffness<dim>(stiffness(cell));
    }

    UnknownKind kind(const int node, const int function) const
    {
      return function == 0                         ? UnknownKind::standard
             : function < space.n_components(node) ? UnknownKind::jump
                                                   : UnknownKind::tip;
    }

    const SpaceData<dim> &space;
    Body<dim> body;
    Constraints<dim> constraints;
    FreeMotions<dim> motions;

    /// With contact only. The matrix starts with all of them stuck, and a ContactSolver changes
    /// that.
    std::optional<ContactFaces<dim>> faces;

    /// Found for the first load case that needs them.
    mutable std::optional<QuadratureDefects<dim>> defects;

    la::Matrix matrix;
    bool is_matrix_lent = false;

    /// For each known unknown: the factor from the system's value to the function's.
    std::vector<double> scales;

    /// Of a matrix that the direct kernel cannot compute again: the entries of the owned rows in
    /// the columns of constrained unknowns, before constraints and with local numbers.
    std::optional<std::vector<Wirebasket::Entry>> couplings_to_supports;

    /// Unscaled and with local numbers, until they are handed over.
    std::optional<std::vector<std::vector<Wirebasket::Entry>>> local_matrices;
    double seconds_for_local_matrices = 0;
  };

  /// The system of a space that succeeds that of `earlier`, which only lends its rows. Adds the
  /// coarse cells whose springs have moved to the changes. Collective.
  template <int dim>
  LinearSystem<dim> succeed(const SystemData<dim> &earlier, const SpaceData<dim> &space,
                            Succession<dim> &succession, bool keep_local_matrices);

  /// Sets a vector of a system to what matches of a vector of the one that it succeeds.
  template <int dim>
  void carry_solution(const SystemData<dim> &earlier, const la::Vector &before,
                      const Succession<dim> &succession, const SystemData<dim> &system,
                      la::Vector &after)
  {
    for (int i = 0; i < before.size(); ++i)
      if (const int j = succession.unknowns[i]; j >= 0)
        after[j] = before[i] * earlier.scales[i] / system.scales[j];
  }

  /// Adds the forces of a load case on the owned unknowns, before constraints, and returns the
  /// largest term. With `changes`, only those in the changed coarse cells are complete. Collective.
  template <int dim>
  double add_forces(const SystemData<dim> &system, const Loads<dim> &loads, la::Vector &f,
                    const MeshChanges<dim> *changes = nullptr);

  /// Turns such forces into the right-hand side. Throws UnbalancedLoads. Collective.
  template <int dim>
  void apply_supports(const SystemData<dim> &system, const Loads<dim> &loads, double largest_term,
                      la::Vector &f);

  /// Adds a load case to forces on the owned unknowns, and applies supports and scales. Throws
  /// InputError if the loads on a free block do not balance. Collective.
  template <int dim>
  void complete_right_hand_side(const SystemData<dim> &system, const Loads<dim> &loads,
                                la::Vector &f);

  /// Adds Loads::rigid_motion to the values of the known unknowns. Collective.
  template <int dim>
  void add_rigid_motion(const SystemData<dim> &system, const Loads<dim> &loads,
                        std::vector<double> &values);

  /// The same for a solution, and for the right-hand side that it solves.
  template <int dim>
  void add_rigid_motion(const SystemData<dim> &system, const Loads<dim> &loads, la::Vector &f,
                        la::Vector &d);

  /// Labels the unknowns, and scales and renumbers the local matrices.
  template <int dim>
  Wirebasket make_wirebasket(const SystemData<dim> &system,
                             std::vector<std::vector<Wirebasket::Entry>> local_matrices);
} // namespace msxfem
