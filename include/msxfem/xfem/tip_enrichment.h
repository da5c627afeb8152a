#pragma once

namespace msxfem
{
  /// What a node near a tip or front gets.
  enum class TipEnrichment
  {
    automatic, ///< `asymptotic` in 3D with more than eight fronts, and otherwise `four`
    four,      ///< the four published functions, in each direction
    asymptotic ///< the singular displacement of each mode: a quarter of the unknowns
  };
} // namespace msxfem
