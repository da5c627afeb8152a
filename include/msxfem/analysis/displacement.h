#pragma once

#include <msxfem/xfem/linear_system.h>

namespace msxfem
{
  template <int dim>
  struct FaceTractions;

  template <int dim>
  struct Sample
  {
    dealii::Tensor<1, dim> displacement;

    /// Total: with the initial stress.
    dealii::SymmetricTensor<2, dim> stress;
  };

  /// A displacement field, and what is read off it. The system must outlive it, and every member
  /// is collective.
  template <int dim>
  class Displacement
  {
  public:
    /// The solution of a load case. A block that is free to move is put where the jump across its
    /// faces is least, in the mean square. If the whole body is free, it gets no mean translation
    /// or rotation. A body with contact is refused: ContactSolver gives its displacement.
    Displacement(const LinearSystem<dim> &system, Loads<dim> loads, const Epetra_Vector &solution);
    Displacement(const LinearSystem<dim> &system, Loads<dim> loads,
                 const dealii::TrilinosWrappers::MPI::Vector &solution);

    /// Any vector of the system as it is, such as a basis function.
    Displacement(const LinearSystem<dim> &system, const Epetra_Vector &vector);
    Displacement(const LinearSystem<dim> &system,
                 const dealii::TrilinosWrappers::MPI::Vector &vector);

    /// At points in the user's coordinates. Each is evaluated on its own side of the fractures.
    /// In a cavity or above the ground, all values are NaN.
    std::vector<Sample<dim>> at(const std::vector<dealii::Point<dim>> &points) const;

    /// Half the integral of strain : stiffness : strain over the rock.
    double strain_energy() const;

    /// Half the integral of jump . stiffness . jump over the joints.
    double joint_energy() const;

    /// Over the box, with none where there is no rock.
    dealii::SymmetricTensor<2, dim> mean_stress() const;

    /// The L2 norm of the difference from a field.
    double distance_to(const Field<dim, dealii::Tensor<1, dim>> &field) const;

    /// For each side, the force with which its supports act on the body.
    std::array<dealii::Tensor<1, dim>, 2 * dim> reactions() const;

    /// From now on, displacements, openings and slip count from this state of the same body, whose
    /// fractures may have been shorter. Stress, energy and reactions stay whole.
    void count_from(std::shared_ptr<const Displacement> state) { at_rest = std::move(state); }

    /// Null if they count from the unloaded rock.
    const Displacement *origin() const { return at_rest.get(); }

    /// For the library's own use. `values` has the coefficients of the known unknowns.
    const SystemData<dim> &system() const { return *data; }
    const Loads<dim> &loads() const { return load_case; }
    const std::vector<double> &values() const { return coefficients; }
    const FaceTractions<dim> *face_tractions() const { return faces.get(); }
    Displacement(Displacement vector, Loads<dim> loads,
                 std::shared_ptr<const FaceTractions<dim>> tractions);

  private:
    const SystemData<dim> *data;
    Loads<dim> load_case;
    std::vector<double> coefficients;
    std::shared_ptr<const FaceTractions<dim>> faces;
    std::shared_ptr<const Displacement> at_rest;
  };
} // namespace msxfem
