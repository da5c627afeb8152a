#pragma once

#include "mechanics/contact/laws/joint_values.h"

namespace msxfem
{
  /// Slip opens the faces only so far: then they have ridden over their bumps.
  template <int dim>
  struct DilationLimit
  {
    static double dilation(const FacePoint<dim> &point, const double unlimited)
    {
      return std::min(unlimited, point.maximum_dilation);
    }

    static void take(const JointValues<dim> &values, FacePoint<dim> &point)
    {
      point.maximum_dilation =
          values(&Fracture<dim>::maximum_dilation, &Loads<dim>::maximum_dilation)
              .value_or(std::numeric_limits<double>::infinity());
      if (!(point.maximum_dilation >= 0))
        values.refuse("Maximum dilation", point.maximum_dilation, "It must be at least 0.");
    }
  };
} // namespace msxfem
