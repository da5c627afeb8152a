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
  /// But in a small block a tip function is much like a jump, and so they count where an entity has
  /// more jump unknowns than standard ones.
  class CoarseUnknowns
  {
  public:
    CoarseUnknowns(const Skeleton &skeleton, const CoarseSpace space)
        : is_movable(skeleton.unknowns.size(), true)
    {
      if (skeleton.grid.dim == 2 || space != CoarseSpace::adaptive)
        return;
      for (const Entity &entity : skeleton.region)
      {
        const auto [first, size] = skeleton.run(entity);
        std::array<int, 3> counts = {};
        for (int i = first; i < first + size; ++i)
          ++counts[int(skeleton.unknowns[i].kind)];
        if (counts[int(UnknownKind::jump)] <= counts[int(UnknownKind::standard)])
          for (int i = first; i < first + size; ++i)
            is_movable[i] = skeleton.unknowns[i].kind != UnknownKind::tip;
      }
    }

    bool contains(const int i) const { return is_movable[i]; }

    /// The list without the others.
    std::vector<int> among(std::vector<int> list) const
    {
      list.erase(
          std::remove_if(list.begin(), list.end(), [&](const int i) { return !contains(i); }),
          list.end());
      return list;
    }

  private:
    std::vector<bool> is_movable;
  };
} // namespace msxfem
