#pragma once

#include "xfem/contact_faces.h"

namespace msxfem
{
  /// The face law at one point, as an equation between its traction t and its jump g.
  ///
  /// The state is judged from z = t + r (g - the jump that t explains), and the equation says that
  /// t is the projection of z on to Coulomb's cone. Any r > 0 has the same solutions, and one far
  /// below the faces' stiffness lets Newton's method find them.
  template <int dim>
  class ContactPoint
  {
  public:
    using Vector = dealii::Tensor<1, dim>;

    /// A nearby equation that is smooth.
    struct Rounding
    {
      /// The traction over which the cone's corners are rounded.
      double width = 0;

      /// Rounded faces always push, which would drive a loose block away. A spring of this
      /// stiffness, in units of r, ties the faces between blocks to where they were.
      double tether = 0;

      /// Instead of all that: the faces stay open if they were, and otherwise stick.
      bool keeps_state = false;

      /// Friction follows the compression of the last hold_friction(), and not that of the iterate.
      bool holds_friction = false;
    };

    /// The traction changes by offset + tangent * (change of the jump).
    struct Linearisation
    {
      Vector offset;
      dealii::Tensor<2, dim> tangent;

      /// Positive semi-definite, and soft where the tangent is. It lacks the term by which the
      /// friction limit follows the normal traction.
      dealii::Tensor<2, dim> symmetric_part;
    };

    /// What the point remembers of the last equilibrium.
    struct Memory
    {
      Vector traction;
      Vector jump;
      Vector plastic_slip;
      double slip = 0;
      FaceState state = FaceState::stick;
    };

    ContactPoint(const typename ContactFaces<dim>::Patch &patch, int i, const Grid<dim> &grid,
                 const FaceLaw<dim> &law, bool is_between_blocks);

    /// Takes what may change from one load step to the next.
    void set_loads(const FaceProperties<dim> &properties, const Loads<dim> &loads);

    void hold_friction(const Vector &t, const Vector &g, const Rounding &rounding);

    /// t less its projection.
    Vector residual(const Vector &t, const Vector &g, const Rounding &rounding) const;

    /// `stress` is a typical traction, from which differences of the law take their steps.
    Linearisation linearise(const Vector &t, const Vector &g, const Rounding &rounding,
                            double stress) const;

    /// By the sharp law.
    FaceState state(const Vector &t, const Vector &g) const;

    /// Takes a solution as the last equilibrium.
    void remember(const Vector &t, const Vector &g);

    /// Whether the faces are closed, and neither compliance nor dilation can part them.
    bool is_shut() const;

    Vector initial_traction() const { return transpose(frame) * initial; }

    /// The larger of the two directions'.
    double compliance() const { return std::max(normal_compliance, shear_compliance); }

    /// After the slip so far.
    double strength(const double compression) const
    {
      return law->strength(point, compression, memory.slip);
    }

    Memory memory;
    bool is_between_blocks;

  private:
    template <typename Number>
    struct Projection
    {
      std::array<Number, dim> traction;
      double limit;

      /// Of z.
      double normal;
      double shear;
    };

    /// In the frame.
    template <typename Number>
    Projection<Number> project(const std::array<Number, dim> &t, const std::array<Number, dim> &g,
                               const Rounding &rounding, double stress) const;
    Projection<double> project(const Vector &t, const Vector &g, const Rounding &rounding) const;

    Vector traction_of(const Projection<double> &projection) const
    {
      Vector result;
      for (int c = 0; c < dim; ++c)
        result += projection.traction[c] * frame[c];
      return result;
    }

    const FaceLaw<dim> *law;
    bool is_bonded;
    double held_compression = 0;
    FacePoint<dim> point;

    /// Rows: the normal, and then the tangents. `initial` and the plastic slip are in this frame.
    dealii::Tensor<2, dim> frame;
    Vector initial;
    dealii::Point<dim> local_position;
    double normal_compliance;
    double shear_compliance;

    /// r, across the faces and along them.
    double normal_weight;
    double shear_weight;
  };
} // namespace msxfem
