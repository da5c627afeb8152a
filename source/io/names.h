#pragma once

#include <array>

/// How files spell the values of Method, CoarseSpace, TipEnrichment, UnknownKind, FaceState and
/// UpscalingSides, and the sides.
namespace msxfem
{
  inline constexpr std::array method_names = {"direct", "ms", "ims", "cg"};
  inline constexpr std::array coarse_space_names = {"vertex", "adaptive", "accurate"};
  inline constexpr std::array tip_enrichment_names = {"automatic", "four", "asymptotic"};
  inline constexpr std::array kind_names = {"standard", "jump", "tip"};
  inline constexpr std::array state_names = {"open", "slip", "stick"};
  inline constexpr std::array upscaling_side_names = {"", "displacement", "traction"};
  inline constexpr std::array side_names = {"west", "east", "south", "north", "bottom", "top"};
} // namespace msxfem
