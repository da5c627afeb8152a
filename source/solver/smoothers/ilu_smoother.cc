#include "solver/smoothers/ilu_smoother.h"

namespace msxfem
{
  namespace
  {
    /// Beyond this the factorisation is little more than a damped Jacobi step.
    constexpr double largest_shift = 4;
  } // namespace

  IluSmoother::IluSmoother(Multiscale &levels, const unsigned int n_steps)
      : levels(levels), n_steps(n_steps)
  {
    levels.prolongation();
    factorise();
  }

  void IluSmoother::factorise()
  {
    // With overlap, the unknowns at a tip are factorised together on whichever ranks they lie.
    while ((ilu = la::Relaxation::ilu(levels.matrix, shift)).is_broken() && shift <= 1e3)
      raise_shift();
  }

  void IluSmoother::iterate(const la::Vector &f, la::Vector &d, la::Vector &r, Progress &progress)
  {
    do
    {
      levels.correct(levels.prolongation(), r, d);
      levels.matrix.residual(r, d, f);
      for (unsigned int i = 0; i < n_steps; ++i)
        step(r, d);
    } while (progress.count(norm(r), d));
  }

  void IluSmoother::step(la::Vector &residual, la::Vector &x)
  {
    la::Vector correction(x.map());
    la::Vector change(x.map());
    while (true)
    {
      ilu.vmult(correction, residual);
      levels.matrix.vmult(change, correction);
      const double descent = dot(correction, residual);
      const double curvature = dot(correction, change);
      const bool lowers_energy = 2 * descent >= curvature;
      if (lowers_energy || shift > largest_shift)
      {
        const double length = lowers_energy ? 1 : descent / curvature;
        x.add(length, correction);
        residual.add(-length, change);
        return;
      }
      raise_shift();
      factorise();
    }
  }
} // namespace msxfem
