#pragma once

#include <deal.II/base/point.h>

#include <array>
#include <limits>

namespace msxfem
{
  enum class FaceState : unsigned char
  {
    open,
    slip,
    stick
  };

  /// What a FaceLaw of your own remembers at a point. Checkpoints keep it.
  using FaceVariables = std::array<double, 4>;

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

    /// Friction falls linearly to the first over the slip of the second, unless that is zero.
    double residual_friction = 0;
    double weakening_distance = 0;

    /// The most that the faces can close from their initial state, and open by slip.
    double maximum_closure = std::numeric_limits<double>::infinity();
    double maximum_dilation = std::numeric_limits<double>::infinity();

    /// The tension that the faces carry until they first open or slide.
    double tensile_strength = 0;

    /// The time that this step takes, and the slip and the law's own state at its start. No time
    /// passes in the in-situ state, in a step of growth, and in the solve that resumes a run.
    double time_step = 0;
    double earlier_slip = 0;
    FaceVariables state = {};
  };

  /// How closed faces deform and when they slide. This class is Coulomb's law, with the slip
  /// weakening, the maximum closure and the maximum dilation of a FacePoint that has them. Derive
  /// from it to replace any part. The solver adds that faces cannot pull beyond their tensile
  /// strength, that slip follows the shear traction, and what each point remembers. It takes the
  /// derivatives itself, so the functions should be continuous.
  ///
  /// `slip` is the length of the path that the point has slid so far. It is never negative, and
  /// neither is `compression`.
  template <int dim>
  class FaceLaw
  {
  public:
    virtual ~FaceLaw() = default;

    /// How far the faces have closed since the start. It must not fall as the compression grows.
    virtual double closure(const FacePoint<dim> &point, double compression) const;

    /// The largest shear traction. `slip` is at least FacePoint::earlier_slip.
    virtual double strength(const FacePoint<dim> &point, double compression, double slip) const;

    /// How far slip has opened the faces.
    virtual double dilation(const FacePoint<dim> &point, double slip) const;

    /// FacePoint::state before the first step, and on faces that have just grown.
    virtual FaceVariables initial_state(const FacePoint<dim> & /*point*/) const { return {}; }

    /// FacePoint::state after a step that has ended with this compression and slip.
    virtual FaceVariables next_state(const FacePoint<dim> &point, double /*compression*/,
                                     double /*slip*/) const
    {
      return point.state;
    }
  };
} // namespace msxfem
