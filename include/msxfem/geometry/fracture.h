#pragma once

#include <deal.II/base/point.h>

#include <optional>
#include <string>
#include <vector>

namespace msxfem
{
  /// One fracture as the user gave it: a polyline in 2D, a planar polygon in 3D.
  template <int dim>
  struct Fracture
  {
    std::vector<dealii::Point<dim>> points;

    /// The user's identifier, or empty.
    std::string name = {};

    /// Where it was read, for messages: "traces.csv, line 14".
    std::string place = {};

    /// Values of this fracture alone. Each takes the place of the model's field.
    std::optional<double> pressure = {};
    std::optional<double> normal_stiffness = {};
    std::optional<double> shear_stiffness = {};
    std::optional<double> friction_coefficient = {};
    std::optional<double> cohesion = {};
    std::optional<double> dilation_angle = {};
    std::optional<double> residual_friction = {};
    std::optional<double> weakening_distance = {};
    std::optional<double> maximum_closure = {};
    std::optional<double> maximum_dilation = {};
    std::optional<double> tensile_strength = {};
  };

  /// A disc, as the regular polygon of the same area.
  Fracture<3> disc(const dealii::Point<3> &centre, const dealii::Tensor<1, 3> &normal,
                   double radius, unsigned int n_vertices = 48);
} // namespace msxfem
