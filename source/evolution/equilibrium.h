#pragma once

#include "mechanics/contact/faces/face_memory.h"
#include "mechanics/system_data.h"

#include <msxfem/growth/growing_body.h>

namespace msxfem
{
  /// Finds the equilibria of one system, and hands its set-up on to the next. Every member is
  /// collective.
  class Equilibrium
  {
  public:
    virtual ~Equilibrium() = default;

    /// Linear or with contact, as the system is. That must outlive it.
    static std::unique_ptr<Equilibrium> create(LinearSystem<2> &system,
                                               const SolverSettings &settings);

    /// That of the next system, which starts from this one's solution. It takes this one's set-up
    /// away, outside the changes. The earlier system must still be there.
    virtual std::unique_ptr<Equilibrium> succeed(LinearSystem<2> &next,
                                                 const Succession<2> &succession) = 0;

    virtual Balance solve(const Loads<2> &loads, const la::Vector &f,
                          const ContactSolver<2>::Monitor &monitor) = 0;

    /// Where the last solve has left it, which is in balance only if that found one.
    virtual Displacement<2> displacement() const = 0;

    virtual int n_coarse_unknowns() const = 0;

    /// As in Solver.
    virtual double error_energy() const { return 0; }

    virtual ContactShares shares() const { return {}; }
    virtual FaceMemory record() const { return {}; }
    virtual void restore(const FaceMemory &) {}
  };
} // namespace msxfem
