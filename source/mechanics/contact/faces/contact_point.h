#pragma once

#include "mechanics/contact/faces/contact_faces.h"

namespace msxfem
{
  /// The tractions whose shear is at most cohesion + friction * (compression + tension).
  struct Cone
  {
    double friction = 0;
    double cohesion = 0;
    double tension = 0;
  };

  /// Rows: a unit normal, and then tangents to it.
  template <int dim>
  dealii::Tensor<2, dim> frame_of(const dealii::Tensor<1, dim> &normal);

  /// The face law at one point, as an equation between its traction t and its jump g.
  ///
  /// The state is judged from z = t + r (g - the jump that t explains), and the equation says that
  /// t is the projection of z on to Coulomb's cone. Any r > 0 has the same solutions, and one far
  /// below the faces' stiffness lets Newton's method find them.
  ///
  /// Faces that are stiffer than their patch's spring *give* by the difference in compliance, but
  /// only under the difference of t from its local mean. A smooth traction moves them by their own
  /// compliance alone, and one that oscillates meets the spring.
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

      /// Instead: the faces stay open, go on sliding or stick, as they last did.
      bool keeps_state = false;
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

      /// Whether the faces have ever opened or slid, which ends their tensile strength.
      bool is_broken = false;
      FaceVariables variables = {};
    };

    /// What the faces are taken to have lost since the last equilibrium. See StrengthUpdates.
    struct Wear
    {
      /// The law weakens by this much more slip, whatever the faces do.
      double slip = 0;
      bool breaks = false;
    };

    /// What a solution says of the wear.
    struct Trial
    {
      double compression = 0;
      double slip = 0;

      /// The strength that is held, less the law's after that slip.
      double excess = 0;

      /// Whether a vein that carries tension gives way.
      bool breaks = false;
    };

    /// A fall of the strength, and the slip over which the law has it.
    struct Loss
    {
      double strength = 0;
      double slip = 0;
    };

    /// What a solve holds while it takes a step, and renews in between.
    struct Held
    {
      /// A typical traction, which is the scale of all that counts as small.
      double stress = 1;

      /// The local mean of the traction less the neutral one.
      Vector mean_change;

      /// Faces that are known to be open have no cohesion. That of the others fades as they open.
      bool coheres = true;

      /// The share of the load step in which the faces touch, and so wear and dilate.
      double time_in_touch = 1;

      Wear wear = {};

      /// Those of FacePoint. They outlast the step, whose law still explains its tractions.
      double earlier_slip = 0;
      FaceVariables earlier_variables = {};
    };

    ContactPoint(const typename ContactFaces<dim>::Patch &patch, int i, const Grid<dim> &grid,
                 const FaceLaw<dim> &law, bool is_between_blocks);

    /// Takes what may change from one load step to the next. The memory of faces that are at their
    /// start, or have just grown, is filled in.
    void set_loads(const FractureNetwork<dim> &network, const Body<dim> &body,
                   const Loads<dim> &loads, bool is_at_start);

    /// Shows the law the last equilibrium as the start of a step.
    void start_step();

    /// False if neither slip nor opening can take strength away.
    bool can_weaken() const { return may_soften || tension() > 0; }

    /// Only what is beyond `margin`, a traction, breaks a vein.
    Trial trial(const Vector &t, const Vector &g, double margin) const;

    /// Holds the wear of a trial. Its slip goes `leap` times as far from what was held.
    Loss weaken(const Trial &trial, double leap);

    /// Sets what is held of cohesion and dilation, from where a step leads with no change of state.
    void predict_touch(const Vector &t, const Vector &g);

    /// Corrects that guess by a solution: faces that are closed after all cohere and dilate. With
    /// `may_part`, those that are open lose their cohesion. Returns whether the law changed.
    bool review_touch(const Vector &t, const Vector &g, bool may_part);

    /// t less its projection.
    Vector residual(const Vector &t, const Vector &g, const Rounding &rounding) const;

    Linearisation linearise(const Vector &t, const Vector &g, const Rounding &rounding) const;

    /// By the sharp law.
    FaceState state(const Vector &t, const Vector &g) const;

    /// Takes a solution as the last equilibrium.
    void remember(const Vector &t, const Vector &g);

    /// Of the last equilibrium: whether neither compliance nor dilation parts the faces where they
    /// are closed; whether they are rigid in shear and have never slid; and their give.
    bool shuts_tight() const;
    bool is_locked() const;
    Vector give() const;

    /// The slip of the last equilibrium that is not elastic.
    Vector frictional_slip() const { return transpose(frame) * memory.plastic_slip; }

    Vector initial_traction() const { return transpose(frame) * initial; }

    /// The traction at which the rock feels no change: that of its initial stress, and the
    /// pressure.
    Vector neutral_traction() const { return transpose(frame) * neutral; }

    /// The larger of the two springs'.
    double compliance() const { return std::max(normal_compliance, shear_compliance); }

    bool gives() const { return normal_give + shear_give > 0; }

    /// The smaller r.
    double weight() const { return std::min(normal_weight, shear_weight); }

    /// After the slip so far, and with the cohesion that the last gap leaves.
    double strength(double compression) const;

    /// The tension that the faces can still carry.
    double tension() const;

    /// The cone that touches the law at the last compression, and the most that slip makes of it.
    Cone cone() const;

    /// The shear that the faces can carry in this state, whatever then presses on them.
    Cone mobilised(const Vector &t, const Vector &g, const Rounding &rounding) const;

    Memory memory;
    Held held;
    bool is_between_blocks;

  private:
    /// States are told apart by this share of a typical traction, so that roundoff decides none.
    /// As a gap, it is a thousandth of what a cell stretches under that traction.
    static constexpr double resolution = 1e-5;

    template <typename Number>
    struct Projection
    {
      std::array<Number, dim> traction;
      double limit;
      Vector z;
      double shear;
      double slip;
    };

    /// In the frame.
    template <typename Number>
    Projection<Number> project(const std::array<Number, dim> &t, const std::array<Number, dim> &g,
                               const Rounding &rounding) const;
    Projection<double> project(const Vector &t, const Vector &g, const Rounding &rounding) const;

    Vector traction_of(const Projection<double> &projection) const
    {
      Vector result;
      for (int c = 0; c < dim; ++c)
        result += projection.traction[c] * frame[c];
      return result;
    }

    /// Turns z into the traction of Rounding::keeps_state.
    template <typename Number>
    void keep_state(const std::array<Number, dim> &t, std::array<Number, dim> &z) const;

    /// The largest shear, where z across the faces is `normal`.
    template <typename Number>
    Number limit(const Number &normal, const Number &slip, double width) const;

    /// With the cohesion that is held, but not faded.
    double law_strength(double compression, double slip) const;

    /// The same, except that it falls only with the wear that is held.
    double strength(double compression, double slip) const;

    /// The cohesion after the slip so far, but no more than a typical traction.
    double cohesive_scale() const;

    /// The share of a step in touch, for faces that end it with this z across them.
    double time_in_touch(double end) const;

    /// The local mean of the traction, in the frame.
    Vector mean() const { return neutral + frame * held.mean_change; }

    const FaceLaw<dim> *law;
    bool is_bonded;
    bool may_soften = false;
    FacePoint<dim> point;

    /// The two tractions and the plastic slip are in this frame.
    dealii::Tensor<2, dim> frame;
    Vector initial;
    Vector neutral;
    dealii::Point<dim> local_position;

    /// Of the springs, and the part of that which is give.
    double normal_compliance;
    double shear_compliance;
    double rigid_compliance;
    double normal_give = 0;
    double shear_give;
    bool is_rigid_in_shear;

    /// r, across the faces and along them.
    double normal_weight;
    double shear_weight;
  };
} // namespace msxfem
