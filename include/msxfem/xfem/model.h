#pragma once

#include <deal.II/base/point.h>
#include <deal.II/base/symmetric_tensor.h>

#include <array>
#include <functional>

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

    /// Traction per unit of jump across a fracture. Zero leaves its faces free.
    Field<dim> normal_stiffness;
    Field<dim> shear_stiffness;

    /// Whether the displacement is prescribed, by side and component.
    std::array<std::array<bool, dim>, 2 *dim> is_fixed = {};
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
  };
} // namespace msxfem
