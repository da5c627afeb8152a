#pragma once

#include <array>
#include <optional>
#include <string>

/// The values that a fracture may have of its own, from a column or from its set.
namespace msxfem::input
{
  namespace attribute
  {
    enum : std::size_t
    {
      pressure,
      normal_stiffness,
      shear_stiffness,

      // From here on they need contact.
      friction_coefficient,
      cohesion,
      dilation_angle,

      // The laws of joints.
      residual_friction,
      weakening_distance,
      maximum_closure,
      maximum_dilation,
      tensile_strength
    };
  } // namespace attribute

  constexpr std::size_t n_attributes = attribute::tensile_strength + 1;

  /// In lower case they name the columns too.
  constexpr std::array<const char *, n_attributes> attribute_keys = {
      "Pressure",        "Normal stiffness", "Shear stiffness",   "Friction coefficient",
      "Cohesion",        "Dilation angle",   "Residual friction", "Weakening distance",
      "Maximum closure", "Maximum dilation", "Tensile strength"};

  constexpr bool needs_contact(const std::size_t i)
  {
    return i >= attribute::friction_coefficient;
  }

  constexpr bool is_friction(const std::size_t i)
  {
    return i == attribute::friction_coefficient || i == attribute::residual_friction;
  }

  using AttributeValues = std::array<std::optional<double>, n_attributes>;

  /// The member of a Fracture, const or not.
  template <typename AnyFracture>
  auto &own_value(AnyFracture &fracture, const std::size_t i)
  {
    return *std::array{&fracture.pressure,          &fracture.normal_stiffness,
                       &fracture.shear_stiffness,   &fracture.friction_coefficient,
                       &fracture.cohesion,          &fracture.dilation_angle,
                       &fracture.residual_friction, &fracture.weakening_distance,
                       &fracture.maximum_closure,   &fracture.maximum_dilation,
                       &fracture.tensile_strength}[i];
  }

  /// Refuses a value out of its range.
  void check_attributes(const AttributeValues &values, const std::string &place);
} // namespace msxfem::input
