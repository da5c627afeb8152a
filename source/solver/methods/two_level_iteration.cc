#include "solver/methods/two_level_iteration.h"

#include <utility>

namespace msxfem
{
  TwoLevelIteration::TwoLevelIteration(const la::Matrix &matrix, Wirebasket wirebasket,
                                       const SolverSettings &settings, TwoLevelIteration *earlier)
      : SolutionMethod(matrix, settings)
  {
    const TwoLevelSmoother::Recipe recipe = TwoLevelSmoother::choose(wirebasket, settings);
    multiscale = std::make_unique<Multiscale>(matrix, wirebasket, settings,
                                              earlier ? earlier->levels() : nullptr);
    smoother = recipe(*multiscale, earlier ? earlier->smoother.get() : nullptr);
  }

  SolutionMethod::Outcome TwoLevelIteration::run(const la::Vector &f, la::Vector &d,
                                                 Progress &progress) const
  {
    la::Vector r = la::Vector::uninitialised(f.map());
    if (progress.has_guess)
      multiscale->adopt_guess(f, d, r);
    else
      multiscale->make_first_guess(f, d, r);
    double residual = norm(r);

    // The residual that an iteration carries along drifts from the true one. It starts again from
    // the true one for as long as that helps, or a control asks for it.
    for (int start = 0; start == 0 || progress.is_open(residual); ++start)
    {
      const unsigned int earlier = progress.iterations;
      smoother->iterate(f, d, r, progress);
      matrix.residual(r, d, f);
      const double before = std::exchange(residual, norm(r));
      if (progress.control ? progress.iterations == earlier
                           : start > 1 && !(residual < 0.9 * before))
        break;
    }
    return {residual, false};
  }
} // namespace msxfem
