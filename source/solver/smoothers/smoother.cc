#include "solver/smoothers/smoother.h"

#include "solver/smoothers/band_smoother.h"
#include "solver/smoothers/ilu_smoother.h"
#include "solver/smoothers/patch_smoother.h"

namespace msxfem
{
  TwoLevelSmoother::Recipe TwoLevelSmoother::choose(const Wirebasket &wirebasket,
                                                    const SolverSettings &settings)
  {
    if (settings.method == Method::ims)
      return [n_steps = settings.smoothing_steps](Multiscale &levels, TwoLevelSmoother *)
      { return std::make_unique<IluSmoother>(levels, n_steps); };

    // In 3D the band holds most unknowns, and its factor is nearly a direct solver's.
    if (settings.smoother == Smoother::automatic
            ? wirebasket.grid.dim == 2 && settings.coarse_space == CoarseSpace::vertex
            : settings.smoother == Smoother::band)
      return [rows = BandSmoother::find_rows(wirebasket.labels)](Multiscale &levels,
                                                                 TwoLevelSmoother *)
      { return std::make_unique<BandSmoother>(levels, rows); };
    return [](Multiscale &levels, TwoLevelSmoother *earlier)
    { return std::make_unique<PatchSmoother>(levels, dynamic_cast<PatchSmoother *>(earlier)); };
  }

  void TwoLevelSmoother::precondition(const la::Vector &, la::Vector &)
  {
    refuse_to_precondition();
  }

  SolverReport TwoLevelSmoother::solve_perturbed(const Perturbation &, const la::Vector &,
                                                 la::Vector &, double, unsigned int)
  {
    refuse_to_precondition();
  }

  void refuse_to_precondition()
  {
    throw std::logic_error("Only the method cg has a preconditioner.");
  }
} // namespace msxfem
