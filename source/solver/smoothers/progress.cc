#include "solver/smoothers/progress.h"

namespace msxfem
{
  namespace
  {
    bool may_stop(const dealii::SolverControl &control, const unsigned int step,
                  const double residual)
    {
      const auto *relative = dynamic_cast<const dealii::ReductionControl *>(&control);
      return step >= control.max_steps() || residual <= control.tolerance() ||
             (relative && residual <= relative->reduction() * control.initial_value());
    }
  } // namespace

  bool Progress::is_open(const double residual)
  {
    if (!control)
      return residual > settings.tolerance * reference && iterations < settings.max_iterations;
    Assert(n_checks >= iterations, dealii::ExcMessage("The control has missed an iteration."));
    if (n_checks == iterations)
      verdict = control->check(n_checks++, residual);
    return verdict == dealii::SolverControl::iterate;
  }

  bool Progress::count(const double residual, const Iterate &iterate)
  {
    ++iterations;
    if (monitor)
      monitor(iterations, residual / reference, iterate);

    // The residual that an iteration carries along may lie far below the true one.
    if (control && may_stop(*control, iterations, residual))
      return false;
    return is_open(residual);
  }
} // namespace msxfem
