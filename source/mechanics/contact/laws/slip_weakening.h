#pragma once

#include "mechanics/contact/laws/joint_values.h"

namespace msxfem
{
  /// Friction falls linearly with slip, and then stays at its residual value.
  template <int dim>
  struct LinearWeakening
  {
    static bool acts_at(const FacePoint<dim> &point) { return point.weakening_distance > 0; }

    static double friction(const FacePoint<dim> &point, const double slip)
    {
      if (!acts_at(point))
        return point.friction_coefficient;
      const double rest = std::max(1 - slip / point.weakening_distance, 0.);
      return point.residual_friction +
             rest * (point.friction_coefficient - point.residual_friction);
    }

    static void take(const JointValues<dim> &values, FacePoint<dim> &point)
    {
      const auto residual =
          values(&Fracture<dim>::residual_friction, &Loads<dim>::residual_friction);
      const auto distance =
          values(&Fracture<dim>::weakening_distance, &Loads<dim>::weakening_distance);
      point.residual_friction = residual.value_or(0);
      point.weakening_distance = distance.value_or(0);
      if (!(point.weakening_distance >= 0))
        values.refuse("Weakening distance", *distance, "It must be at least 0.");
      if (residual && !distance)
        values.refuse("Residual friction", *residual,
                      "Give a Weakening distance too: the slip over which friction falls to it.");
      if (acts_at(point) && !residual)
        values.refuse("Weakening distance", *distance,
                      "Give a Residual friction too: the value that friction falls to.");
      if (!(point.residual_friction >= 0) ||
          (acts_at(point) && point.residual_friction > (1 + 1e-12) * point.friction_coefficient))
        values.refuse("Residual friction", *residual,
                      "It must be from 0 to the Friction coefficient.");
    }
  };
} // namespace msxfem
