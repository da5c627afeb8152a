#pragma once

#include "mechanics/system_data.h"
#include "solver/smoothers/perturbation.h"

namespace msxfem
{
  /// The rock and its faces as linear operators on a system's vectors.
  ///
  /// The system's matrix holds the rock and, at each point, a symmetric stiffness that this class
  /// changes in place. It serves the preconditioner, and may lag: the Jacobian is that matrix plus
  /// the difference from the true stiffness. Every member is collective.
  template <int dim>
  class Tangent
  {
  public:
    using Vectors = std::vector<dealii::Tensor<1, dim>>;
    using Stiffnesses = std::vector<dealii::Tensor<2, dim>>;

    /// `matrix` is the system's, with all faces stuck.
    Tangent(const SystemData<dim> &system, la::Matrix &matrix);

    /// Those of the coarse cells with a fracture, if the wirebasket has any.
    void keep_local_matrices(const Wirebasket &wirebasket);

    /// For a system that has the earlier one's rows outside the changes, with the stiffness that
    /// they had come to hold. Brings the new rows and the wirebasket into line with that.
    void inherit(Tangent &earlier, const Succession<dim> &succession, Wirebasket &wirebasket);

    /// At all points.
    Vectors jumps(const la::Vector &d) const;

    /// r -= the forces that these tractions need.
    void subtract_forces(const Vectors &tractions, la::Vector &r) const;

    /// r = f less the forces of the rock and of the tractions.
    void residual(la::Vector &r, const la::Vector &f, const la::Vector &d, Vectors tractions) const;

    /// The Jacobian less the matrix, for vectors that are zero where the displacement is
    /// prescribed.
    Perturbation lag() const;

    /// Sets the true stiffness. Where the matrix has fallen too far behind `symmetric`, or with
    /// `is_exact` behind at all, it catches up for a whole coarse cell. Returns those cells.
    LocalChanges set(Stiffnesses stiffness, const Stiffnesses &symmetric, bool is_exact);

    /// J, with entries of its own.
    la::Matrix assemble_jacobian() const;

  private:
    using Patch = typename ContactFaces<dim>::Patch;

    void make_jump_matrices();
    Vectors apply(const la::Matrix &to_jumps, const la::Vector &d) const;

    /// Calls `add(row, column, value)`, with local numbers and row by row, for the matrix of a
    /// patch whose points have the stiffness `to - from`.
    template <typename Add>
    void for_each_entry(std::size_t patch, const Stiffnesses &to, const Stiffnesses &from,
                        const Add &add) const;
    /// `is_wanted` may pick some of the owned rows.
    void add_to(la::Matrix &target, std::size_t patch, const Stiffnesses &to,
                const Stiffnesses &from, const std::vector<bool> &is_wanted = {}) const;

    /// The same for the local matrix of an owned patch's coarse cell, if that is kept.
    void add_to_local_matrix(std::size_t patch, const Stiffnesses &to, const Stiffnesses &from);

    std::size_t coarse_position(const Patch &patch) const;

    const SystemData<dim> &system;
    const ContactFaces<dim> &faces;
    la::Matrix &matrix;

    /// From the free unknowns and from the prescribed ones, to each component at each point.
    la::Matrix free_jumps;
    la::Matrix prescribed_jumps;

    Stiffnesses in_matrix;
    Stiffnesses exact;

    /// By owned coarse cell, in step with the matrix.
    LocalChanges local_matrices;
    std::vector<bool> is_on_skeleton;
    std::vector<int> rows_on_faces;
  };
} // namespace msxfem
