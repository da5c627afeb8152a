#pragma once

/// The fine cells along a coarse cell.
namespace msxfem
{
  constexpr int default_coarsening_ratio(const int dim)
  {
    return dim == 2 ? 8 : 4;
  }

  /// The boundary of a coarse cell has a dense matrix, which limits its size.
  constexpr int largest_coarsening_ratio(const int dim)
  {
    return dim == 2 ? 128 : 16;
  }
} // namespace msxfem
