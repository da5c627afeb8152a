#pragma once

#include "mechanics/contact/faces/face_memory.h"
#include "mechanics/system_data.h"
#include "solver/methods/method.h"

#include <msxfem/contact/balance_report.h>

namespace msxfem
{
  /// Who hears of a solve while it runs. Each may be empty.
  struct SolveMonitors
  {
    /// Before the solver is set up, and after.
    std::function<void(const la::Vector &f)> right_hand_side;
    std::function<void(const SolutionMethod &)> set_up;

    /// Without contact, and with it.
    Progress::Monitor iteration;
    std::function<void(const NewtonStep &)> newton_step;
  };

  /// Finds the equilibria of one system, and hands its set-up on to the next. Every member is
  /// collective.
  template <int dim>
  class Equilibrium
  {
  public:
    virtual ~Equilibrium() = default;

    /// Linear or with contact, as the system is. That must outlive it. With `has_successor`, it
    /// keeps what succeed() needs, which takes memory.
    static std::unique_ptr<Equilibrium> create(LinearSystem<dim> &system,
                                               const SolverSettings &settings, bool has_successor);

    /// That of the next system, which starts from this one's solution. It takes this one's set-up
    /// away, outside the changes. The earlier system must still be there.
    virtual std::unique_ptr<Equilibrium> succeed(LinearSystem<dim> &next,
                                                 const Succession<dim> &succession) = 0;

    virtual BalanceReport<dim> solve(const Loads<dim> &loads, const la::Vector &f,
                                     const SolveMonitors &monitors) = 0;

    /// After a solve that failed: moves as far as that got in balance.
    virtual void keep_part_of_step() {}

    /// Forgets all solves.
    virtual void reset() = 0;

    /// Where the last solve has left it, which is in balance only if that found one.
    virtual Displacement<dim> displacement() const = 0;
    virtual const la::Vector &unknowns() const = 0;

    virtual const SolutionMethod &method() const = 0;

    virtual ContactShares shares() const { return {}; }
    virtual FaceMemory<dim> record() const { return {}; }
    virtual void restore(const FaceMemory<dim> &) {}
  };
} // namespace msxfem
