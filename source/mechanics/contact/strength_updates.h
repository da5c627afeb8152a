#pragma once

#include "mechanics/contact/contact_equations.h"

#include <set>

namespace msxfem
{
  /// Takes strength from the faces between Newton steps: friction that slip has worn away, and the
  /// tension of veins that give way.
  ///
  /// Where faces weaken faster than the rock unloads them, the tangent points back to an
  /// equilibrium that no longer exists. So Newton's method sees faces that keep their strength, and
  /// each of its solutions shows what they lose. These rounds follow the rupture, and stop at the
  /// first equilibrium on its way. Every member is collective.
  template <int dim>
  class StrengthUpdates
  {
  public:
    using Equations = ContactEquations<dim>;

    explicit StrengthUpdates(Equations &equations);

    /// x solves the equations up to `error`. Starts another round, and returns true, if x shows a
    /// loss well beyond that. With `is_solved`, any loss beyond it counts.
    bool follow(const typename Equations::Iterate &x, const typename Equations::Easing &easing,
                double error, bool is_solved);

    /// Gives the faces the strength of the last equilibrium again.
    void undo();

    unsigned int n_rounds = 0;

    /// The fractures on which a loss has caused more slip than it took. One stands for a surface.
    std::set<int> runaways;

  private:
    using Trial = typename ContactPoint<dim>::Trial;
    using Loss = typename ContactPoint<dim>::Loss;

    /// Sums over a surface, of the last round's losses and those that are due now.
    struct Trend;

    std::vector<Trend> trends(const std::vector<Trial> &trials) const;
    void find_runaways(const std::vector<Trend> &trends, double error);
    int surface_of(std::size_t q) const;

    Equations &equations;
    bool can_weaken;

    /// The last round: what it started from, with which error, and what it took.
    std::vector<Trial> last_trials;
    double last_error = 0;
    std::vector<Loss> losses;

    /// By surface: how many times what was due it took, and the size of the losses before it, which
    /// fades from round to round.
    std::vector<double> leaps;
    std::vector<double> echoes;
  };
} // namespace msxfem
