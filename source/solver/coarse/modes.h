#pragma once

#include "solver/coarse/extension.h"
#include "solver/coarse/free_energy.h"

#include <msxfem/solver/settings.h>

namespace msxfem
{
  /// Finds the extensions of the adaptive and accurate spaces.
  ///
  /// Let y be the values on an edge or face less their interpolant from its boundary. S(y) is the
  /// least energy of the free cells round it that shows y, and D(y) the energy of y's harmonic
  /// extension with everything else held. Where S is far below D, a local solve cannot find y, and
  /// the coarse space must hold it: the modes are the solutions of S y = lambda D y with lambda
  /// below a threshold.
  class ModeFinder
  {
  public:
    ModeFinder(const Skeleton &skeleton, const SchurComplement &schur,
               const CoarseUnknowns &movable, const SolverSettings &settings);

    /// For owned edges and faces, in the grid's order.
    Extension extension(const Entity &entity);

    /// Whether it depends on a cell that is new.
    bool is_outdated(const Entity &entity) const;

  private:
    Extension solve_eigenproblem(const Entity &entity);

    const Skeleton &skeleton;
    const SchurComplement &schur;
    const CoarseUnknowns &movable;
    FreeEnergy free_energy;
    bool is_accurate;
    double threshold;
    std::map<std::vector<const void *>, Extension> known;
  };
} // namespace msxfem
