#pragma once

#include <array>

/// How files spell the values of Method, CoarseSpace and UnknownKind.
namespace msxfem
{
  inline constexpr std::array method_names = {"direct", "ms", "ims", "cg"};
  inline constexpr std::array coarse_space_names = {"vertex", "adaptive", "accurate"};
  inline constexpr std::array kind_names = {"standard", "jump", "tip"};
} // namespace msxfem
