#pragma once

#include <deal.II/base/point.h>

namespace msxfem
{
  enum class FaceState : unsigned char
  {
    open,
    slip,
    stick
  };

  /// What a FaceLaw knows of a point on a fracture. Tractions are effective, and tension is
  /// positive.
  template <int dim>
  struct FacePoint
  {
    /// Its place in FractureNetwork::fractures().
    int fracture = 0;

    /// In the user's coordinates.
    dealii::Point<dim> position;

    /// The normal traction at zero jump.
    double initial_traction = 0;

    /// Opening per unit of traction, from the normal stiffness. Zero if there is none.
    double normal_compliance = 0;

    double friction_coefficient = 0;
    double cohesion = 0;

    /// The tangent of the dilation angle.
    double dilation = 0;
  };

  /// How closed faces deform and when they slide. This class is Coulomb's law; derive from it for
  /// another. The solver adds that faces cannot pull, that slip follows the shear traction, and
  /// what each point remembers. It takes the derivatives itself, so the functions should be
  /// continuous.
  ///
  /// `slip` is the length of the path that the point has slid so far. It is never negative, and
  /// neither is `compression`.
  template <int dim>
  class FaceLaw
  {
  public:
    virtual ~FaceLaw() = default;

    /// How far the faces have closed since the start. It must not fall as the compression grows.
    virtual double closure(const FacePoint<dim> &point, const double compression) const
    {
      return point.normal_compliance * (compression + point.initial_traction);
    }

    /// The largest shear traction.
    virtual double strength(const FacePoint<dim> &point, const double compression,
                            double /*slip*/) const
    {
      return point.cohesion + point.friction_coefficient * compression;
    }

    /// How far slip has opened the faces.
    virtual double dilation(const FacePoint<dim> &point, const double slip) const
    {
      return point.dilation * slip;
    }
  };
} // namespace msxfem
