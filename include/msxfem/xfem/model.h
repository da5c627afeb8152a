#pragma once

#include <msxfem/xfem/face_law.h>

#include <deal.II/base/point.h>
#include <deal.II/base/symmetric_tensor.h>

#include <array>
#include <functional>
#include <memory>

namespace msxfem
{
  /// Fields take points in the user's coordinates. An empty field is zero. A field may throw
  /// InputError, on any rank.
  template <int dim, typename Value = double>
  using Field = std::function<Value(const dealii::Point<dim> &)>;

  /// How a 2D model stands for a 3D body.
  enum class Plane
  {
    strain,
    stress
  };

  /// The elasticity tensor of isotropic rock. `plane` counts in 2D only.
  template <int dim>
  dealii::SymmetricTensor<4, dim> isotropic_stiffness(double young_modulus, double poisson_ratio,
                                                      Plane plane = Plane::strain);

  /// What decides the stiffness matrix: the rock, its joints, and where it is held.
  template <int dim>
  struct Body
  {
    /// Taken at the centre of each cell.
    Field<dim, dealii::SymmetricTensor<4, dim>> stiffness;

    /// Young's modulus, for output only. Without it the output has the modulus of `stiffness` under
    /// a stress along x alone, which in plane strain is E / (1 - nu^2).
    Field<dim> modulus;

    /// Traction per unit of jump across a fracture. Zero leaves its faces free, or with
    /// contact makes them rigid.
    Field<dim> normal_stiffness;
    Field<dim> shear_stiffness;

    /// Whether the displacement is prescribed, by side and component.
    std::array<std::array<bool, dim>, 2 *dim> is_fixed = {};

    /// With a law, faces cannot overlap, and rub. Such a body is solved by ContactSolver.
    std::shared_ptr<const FaceLaw<dim>> contact = {};

    /// In 2D, for output only: a change of the stress in the plane, contracted with this, is the
    /// change of the stress along z. It is zero in plane stress, and Poisson's ratio times the unit
    /// tensor for isotropic rock in plane strain. Without it the output has no stress along z.
    Field<dim, dealii::SymmetricTensor<2, dim>> out_of_plane_ratio = {};
  };

  /// One load case. Tension is positive, and pressure pushes fracture faces apart.
  template <int dim>
  struct Loads
  {
    /// By side and component. A displacement counts where the body is fixed, a traction elsewhere.
    std::array<std::array<Field<dim>, dim>, 2 * dim> displacement;
    std::array<std::array<Field<dim>, dim>, 2 * dim> traction;

    /// Force per unit of volume.
    Field<dim, dealii::Tensor<1, dim>> body_force;

    /// The total stress at zero strain: the in-situ stress less Biot's share of the pore pressure.
    /// Tractions and fracture pressure are total too.
    Field<dim, dealii::SymmetricTensor<2, dim>> initial_stress;

    Field<dim> fracture_pressure;

    /// With contact: the effective stress whose traction the faces carry at zero jump. If it is
    /// empty, `initial_stress` is taken, which is right where that holds no pore pressure.
    Field<dim, dealii::SymmetricTensor<2, dim>> stress_on_faces = {};

    /// With contact: the faces' strength, which may change from step to step. The angle is in
    /// degrees.
    Field<dim> friction_coefficient = {};
    Field<dim> cohesion = {};
    Field<dim> dilation_angle = {};

    /// The rigid motion of the whole body from which the unknowns are measured. It changes no
    /// result but by roundoff. LinearSystem::with_rigid_motion() sets it.
    Field<dim, dealii::Tensor<1, dim>> rigid_motion = {};

    /// For output only: Biot's share of the pore pressure, which gives the effective stress.
    Field<dim> pore_stress = {};

    /// For output only: the stress from which changes are measured. If it is empty,
    /// `initial_stress` is taken.
    Field<dim, dealii::SymmetricTensor<2, dim>> in_situ_stress = {};

    /// In 2D, for output only: the total stress along z at zero strain. If it is empty, it is
    /// Body::out_of_plane_ratio contracted with `initial_stress`.
    Field<dim> out_of_plane_stress = {};

    /// Total pressures on the walls of the cavities, and on the ground.
    Field<dim> cavity_pressure = {};
    Field<dim> ground_pressure = {};

    /// The share of the traction of `initial_stress` that a cavity's wall still carries: 1 before
    /// the excavation, and 0 after it. The rest of the wall's load is its pressure.
    Field<dim> wall_support = {};

    /// With contact, for the laws of joints: see FacePoint. An empty field leaves its law out.
    Field<dim> residual_friction = {};
    Field<dim> weakening_distance = {};
    Field<dim> maximum_closure = {};
    Field<dim> maximum_dilation = {};
    Field<dim> tensile_strength = {};

    /// With contact: the time in which these loads are reached, for a FaceLaw that depends on it.
    /// A Simulation puts its step of t in place of zero.
    double time_step = 0;

    /// Whether Fracture::pressure and Cavity::pressure count. In the in-situ state they do not.
    bool has_own_pressures = true;
  };
} // namespace msxfem
