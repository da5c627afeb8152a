#pragma once

#include "mechanics/contact/laws/joint_values.h"

namespace msxfem
{
  /// Sealed faces carry tension, and cohere under it, until they first open or slide.
  template <int dim>
  struct Vein
  {
    static double tension(const FacePoint<dim> &point, const bool is_broken)
    {
      return is_broken ? 0 : point.tensile_strength;
    }

    static void take(const JointValues<dim> &values, FacePoint<dim> &point)
    {
      point.tensile_strength =
          values(&Fracture<dim>::tensile_strength, &Loads<dim>::tensile_strength).value_or(0);
      if (!(point.tensile_strength >= 0 && std::isfinite(point.tensile_strength)))
        values.refuse("Tensile strength", point.tensile_strength,
                      "It must be finite, and at least 0.");
    }
  };
} // namespace msxfem
