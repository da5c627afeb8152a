#pragma once

#include <msxfem/base/input_error.h>
#include <msxfem/geometry/fracture_network.h>
#include <msxfem/xfem/model.h>

namespace msxfem
{
  /// What a fracture's own values, or else the model's fields, say of its faces. With n the normal
  /// from the lower face to the upper one, the rock's stress on a linear joint is sigma n =
  /// stiffness [u] - pressure n. Points are local.
  template <int dim>
  class FaceProperties
  {
  public:
    FaceProperties(const FractureNetwork<dim> &network, const Body<dim> &body)
        : network(network), body(body)
    {
    }

    double normal_stiffness(const int fracture, const dealii::Point<dim> &point) const
    {
      return value(network.fractures()[fracture].normal_stiffness, body.normal_stiffness, point);
    }

    double shear_stiffness(const int fracture, const dealii::Point<dim> &point) const
    {
      return value(network.fractures()[fracture].shear_stiffness, body.shear_stiffness, point);
    }

    double pressure(const Loads<dim> &loads, const int fracture,
                    const dealii::Point<dim> &point) const
    {
      return value(loads.has_own_pressures ? network.fractures()[fracture].pressure : std::nullopt,
                   loads.fracture_pressure, point);
    }

    void set_friction(const Loads<dim> &loads, const dealii::Point<dim> &point,
                      FacePoint<dim> &target) const
    {
      const Fracture<dim> &given = network.fractures()[target.fracture];
      target.friction_coefficient =
          value(given.friction_coefficient, loads.friction_coefficient, point);
      target.cohesion = value(given.cohesion, loads.cohesion, point);
      const double angle = value(given.dilation_angle, loads.dilation_angle, point);
      if (!(target.friction_coefficient >= 0 && target.cohesion >= 0 && angle >= 0 && angle < 90))
        throw InputError(given.place + ": the friction coefficient and the cohesion must be at "
                                       "least 0, and the dilation angle from 0 to below 90.");
      target.dilation = std::tan(angle * dealii::numbers::PI / 180);
    }

    /// The stiffness is a sum of constant tensors, each times a field.
    struct Term
    {
      double (FaceProperties::*stiffness)(int, const dealii::Point<dim> &) const;
      dealii::Tensor<2, dim> projector;
    };

    static std::array<Term, 2> terms(const dealii::Tensor<1, dim> &normal)
    {
      const dealii::Tensor<2, dim> across = outer_product(normal, normal);
      const dealii::Tensor<2, dim> identity(dealii::unit_symmetric_tensor<dim>());
      return {{{&FaceProperties::normal_stiffness, across},
               {&FaceProperties::shear_stiffness, identity - across}}};
    }

    dealii::Tensor<2, dim> stiffness(const int fracture, const dealii::Point<dim> &point,
                                     const dealii::Tensor<1, dim> &normal) const
    {
      dealii::Tensor<2, dim> sum;
      for (const Term &term : terms(normal))
        sum += (this->*term.stiffness)(fracture, point) * term.projector;
      return sum;
    }

    /// A linear one. With contact, the stiffness belongs to ContactFaces.
    bool may_be_joint(const int fracture) const
    {
      const Fracture<dim> &given = network.fractures()[fracture];
      return !body.contact && (body.normal_stiffness || body.shear_stiffness ||
                               given.normal_stiffness || given.shear_stiffness);
    }

    bool may_hold_pressure(const Loads<dim> &loads, const int fracture) const
    {
      return loads.fracture_pressure || network.fractures()[fracture].pressure;
    }

    /// The force on a unit of a CutCell's wall.
    template <typename Wall>
    dealii::Tensor<1, dim> wall_traction(const Loads<dim> &loads, const Wall &wall,
                                         const dealii::Point<dim> &point) const
    {
      if (wall.void_number < 0)
        return -value({}, loads.ground_pressure, point) * wall.normal;
      const double support = value({}, loads.wall_support, point);
      const std::optional<double> &own = network.voids().cavities[wall.void_number].pressure;
      dealii::Tensor<1, dim> traction =
          (support - 1) * wall.normal *
          value(loads.has_own_pressures ? own : std::nullopt, loads.cavity_pressure, point);
      if (support != 0 && loads.initial_stress)
        traction += support * (loads.initial_stress(network.grid().to_user(point)) * wall.normal);
      return traction;
    }

  private:
    double value(const std::optional<double> &own, const Field<dim> &field,
                 const dealii::Point<dim> &point) const
    {
      return own ? *own : field ? field(network.grid().to_user(point)) : 0;
    }

    const FractureNetwork<dim> &network;
    const Body<dim> &body;
  };
} // namespace msxfem
