#pragma once

#include "mechanics/contact/laws/joint_values.h"

namespace msxfem
{
  /// A joint stiffens as it closes: closing by v from the initial state takes k_n v / (1 - v / v_m)
  /// more compression.
  template <int dim>
  struct BandisClosure
  {
    static bool acts_at(const FacePoint<dim> &point)
    {
      return std::isfinite(point.maximum_closure);
    }

    /// `linear` is the closure that k_n alone would give.
    static double closure(const FacePoint<dim> &point, const double linear)
    {
      if (!acts_at(point))
        return linear;

      // The hyperbola would open without bound under a relief of k_n v_m. So where it has a
      // hundredth of its stiffness left, it goes on in a straight line.
      const double curved = std::max(linear, -0.9 * point.maximum_closure);
      return curved / (1 + curved / point.maximum_closure) + 100 * (linear - curved);
    }

    static void take(const JointValues<dim> &values, FacePoint<dim> &point)
    {
      point.maximum_closure = values(&Fracture<dim>::maximum_closure, &Loads<dim>::maximum_closure)
                                  .value_or(std::numeric_limits<double>::infinity());
      if (!(point.maximum_closure > 0))
        values.refuse("Maximum closure", point.maximum_closure, "It must be above 0.");
      if (acts_at(point) && point.normal_compliance == 0)
        values.refuse(
            "Maximum closure", point.maximum_closure,
            "Give a Normal stiffness too: faces without one are rigid, and do not close.");
    }
  };
} // namespace msxfem
