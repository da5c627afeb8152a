#pragma once

#include "base/la/relaxation.h"
#include "solver/smoothers/smoother.h"

namespace msxfem
{
  /// Steps of ILU(0) that cannot diverge. On XFEM matrices the plain factorisation may meet
  /// negative pivots, or amplify the error. Either is answered by raising the diagonal and
  /// factorising again.
  class IluSmoother : public TwoLevelSmoother
  {
  public:
    IluSmoother(Multiscale &levels, unsigned int n_steps);

    /// The paper's iteration: a coarse correction, and then n_s steps.
    void iterate(const la::Vector &f, la::Vector &d, la::Vector &r, Progress &progress) override;

    void update() override { factorise(); }

  private:
    /// Takes a step that lowers the error's energy, and updates the residual.
    void step(la::Vector &residual, la::Vector &x);

    void factorise();
    void raise_shift() { shift = shift == 0 ? 0.01 : 2 * shift; }

    Multiscale &levels;
    unsigned int n_steps;
    la::Relaxation ilu;
    double shift = 0;
  };
} // namespace msxfem
