#pragma once

#include "mechanics/contact/faces/contact_point.h"
#include "mechanics/contact/faces/local_mean.h"
#include "mechanics/contact/tangent.h"
#include "solver/methods/method.h"

#include <msxfem/contact/contact_solver.h>

namespace msxfem
{
  /// The balance of forces and the face law, as equations for the displacement and the tractions
  /// together, with their last solution. Every member is collective.
  template <int dim>
  class ContactEquations
  {
  public:
    using Vectors = typename Tangent<dim>::Vectors;

    /// A displacement with its jumps, tractions, and the forces that they leave.
    struct Iterate
    {
      la::Vector d;
      la::Vector r;
      Vectors g;
      Vectors t;

      void move_towards(const Iterate &other, double share);
    };

    /// Nearby equations that are easier to solve. By default, the equations themselves.
    struct Easing
    {
      typename ContactPoint<dim>::Rounding rounding = {};

      /// Rounded faces always push, which would drive a loose block away. A spring of this
      /// stiffness, in units of r, draws the faces between blocks back to the last equilibrium.
      double spring = 0;

      /// The proximal term: at each point such a spring towards the iterate that a step starts
      /// from.
      std::vector<double> damping = {};
    };

    /// Takes the wirebasket of a system, and borrows its matrix. `earlier` gives its displacement,
    /// and loses its set-up outside the changes.
    ContactEquations(LinearSystem<dim> &stuck, const SolverSettings &settings,
                     ContactEquations *earlier, const Succession<dim> *succession);

    /// The last equilibrium, with the displacements that f prescribes.
    Iterate start(const la::Vector &f) const;

    /// The forces that the last equilibrium leaves of f. They are zero for the loads that it was
    /// found for.
    la::Vector imbalance(const la::Vector &f) const;

    /// The residual of both equations: at x, or a share of the way through a step from x to `full`.
    double residual(const Iterate &x, const Easing &easing = {}) const;
    double residual(const Iterate &x, const Iterate &full, double share,
                    const Easing &easing) const;

    /// The same of the law at one point.
    dealii::Tensor<1, dim> violation(const Iterate &x, const Iterate &full, double share,
                                     const Easing &easing, std::size_t q) const;

    /// The solution of the equations' linearisation at x, to this residual.
    Iterate solve_linearised(const la::Vector &f, const Iterate &x, const Easing &easing,
                             double tolerance, NewtonStep &step);

    /// The traction at a point, without the spring's.
    dealii::Tensor<1, dim> on_faces(const Iterate &x, const std::size_t q,
                                    const Easing &easing) const
    {
      return x.t[q] - spring_at(q, easing) * (x.g[q] - points[q].memory.jump);
    }

    /// The root mean square of the tractions, and of their distance from the law.
    double mean_traction(const Iterate &x) const;
    double mean_violation(const Iterate &x) const;

    /// The size_of() a traction of one everywhere.
    double unit() const;

    /// Tells the points too.
    void set_stress(double typical);

    /// See ContactPoint. Returns whether any point's law changed.
    bool review_touch(const Iterate &x, const Easing &easing, bool may_part);

    /// Takes x as the last equilibrium.
    void accept(const Iterate &x);

    /// Calls `visit(q)` for each point that has a weight. All ranks learn of a law's error.
    void for_each_point(const std::function<void(std::size_t)> &visit) const;

    /// The norm of tractions that matches that of the system's forces.
    double size_of(const std::function<double(std::size_t)> &square) const;

    /// Of the last equilibrium, or of an iterate. A patch has the firmest state of its points.
    ContactShares shares() const;
    ContactShares shares(const Iterate &x) const;

    const SystemData<dim> &system;
    const SolverSettings settings;
    la::Vector d;

    /// In the order of ContactFaces.
    std::vector<ContactPoint<dim>> points;

    /// Of each point: zero on other ranks' cells, so that it counts once.
    std::vector<double> weights;

    /// A typical traction.
    double stress = 1;

    Tangent<dim> tangent;
    LocalMean<dim> local_mean;
    std::unique_ptr<SolutionMethod> method;

  private:
    double spring_at(std::size_t q, const Easing &easing) const;

    /// The stiffness of the spring and the damping together.
    double against_steps(std::size_t q, const Easing &easing) const;

    ContactShares count(const std::function<FaceState(std::size_t)> &state) const;
  };
} // namespace msxfem
