#pragma once

#include "solver/skeleton/skeleton.h"

#include <msxfem/solver/settings.h>

namespace msxfem
{
  /// Says which of the skeleton's unknowns a coarse space may move. The others stay zero in every
  /// basis function, and are left to the smoother.
  ///
  /// The modes are the motions of blocks and stiff inclusions, which need no tip functions. Along
  /// the fronts in 3D those would be most of the work, so the adaptive space does without them.
  class CoarseUnknowns
  {
  public:
    CoarseUnknowns(const Skeleton &skeleton, const CoarseSpace space)
        : skeleton(skeleton), has_tips(skeleton.grid.dim == 2 || space != CoarseSpace::adaptive)
    {
    }

    bool contains(const int i) const
    {
      return has_tips || skeleton.unknowns[i].kind != UnknownKind::tip;
    }

    /// The list without the others.
    std::vector<int> among(std::vector<int> list) const
    {
      list.erase(
          std::remove_if(list.begin(), list.end(), [&](const int i) { return !contains(i); }),
          list.end());
      return list;
    }

  private:
    const Skeleton &skeleton;
    bool has_tips;
  };
} // namespace msxfem
