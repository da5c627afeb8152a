#pragma once

#include "contact/contact_point.h"
#include "contact/tangent.h"
#include "solver/methods/method.h"

#include <msxfem/contact/contact_solver.h>

namespace msxfem
{
  /// Newton's method on the displacement and the tractions together, from one equilibrium to the
  /// next. It follows the solutions of a rounded face law while the rounding shrinks. Every member
  /// is collective.
  template <int dim>
  class Newton
  {
  public:
    using Vectors = typename Tangent<dim>::Vectors;

    struct Result
    {
      bool converged = false;
      double residual = 0;

      /// Of a failure: the block that the last step moved further than elasticity could, or -1.
      int runaway_block = -1;
    };

    /// `earlier` gives its displacement, and loses its set-up outside the changes.
    Newton(const SystemData<dim> &system, Wirebasket wirebasket, const SolverSettings &settings,
           Newton *earlier, const Succession<dim> *succession);

    /// The forces that the last equilibrium leaves of f. They are zero for the loads that it was
    /// found for.
    la::Vector imbalance(const la::Vector &f) const;

    /// Moves `d` and the points to the equilibrium under f, or else leaves them. Residuals are
    /// relative to `reference`.
    Result solve(const la::Vector &f, double reference,
                 const std::function<void(NewtonStep)> &monitor);

    /// By the points' memory.
    ContactShares shares() const;

    /// The norm of tractions that matches that of the system's forces.
    double size_of(const std::function<double(std::size_t)> &square) const;

    la::Vector d;

    /// In the order of ContactFaces.
    std::vector<ContactPoint<dim>> points;
    Tangent<dim> tangent;
    std::unique_ptr<SolutionMethod> method;

  private:
    using Rounding = typename ContactPoint<dim>::Rounding;

    /// A displacement with its jumps, tractions, and the forces that they leave.
    struct Iterate
    {
      la::Vector d;
      la::Vector r;
      Vectors g;
      Vectors t;
    };

    /// The residual of both equations.
    double merit(const Iterate &x, const Rounding &rounding) const;

    void hold_friction(const Iterate &x, const Rounding &rounding);

    /// A typical size of the tractions' distance from the sharp law.
    double violation(const Iterate &x) const;

    /// The iterate after a full step. `damping` is a share of the stuck stiffness, which the
    /// Jacobian gets on top.
    Iterate advance(const la::Vector &f, const Iterate &x, const Rounding &rounding, double damping,
                    double tolerance, NewtonStep &step);

    /// The share of the way from x to `full` at which the residual has fallen, or is below
    /// `enough`.
    double search_line(const Iterate &x, const Iterate &full, const Rounding &rounding,
                       double enough) const;

    /// The largest change of a jump between blocks, over what elasticity could give, and the block
    /// that it is likely to be due to.
    std::pair<double, int> largest_motion(const Iterate &x, const Iterate &full) const;

    ContactShares shares(const std::function<FaceState(std::size_t)> &state) const;

    const SystemData<dim> &system;
    SolverSettings settings;

    /// Of each point: zero on other ranks' cells, so that it counts once.
    std::vector<double> weights;

    /// A typical traction.
    double stress = 0;
  };
} // namespace msxfem
