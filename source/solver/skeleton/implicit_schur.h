#pragma once

#include "solver/skeleton/interiors.h"

namespace msxfem
{
  /// Works with the Schur complement through K and the interiors' factors. In 3D those are half
  /// the size of the dense matrices, and K is there anyway. Every member is collective.
  class ImplicitSchur
  {
  public:
    /// The interiors should keep their factors.
    ImplicitSchur(const la::Matrix &matrix, const Skeleton &skeleton, const Interiors &interiors);

    /// y = S x.
    void multiply(const la::Vector &x, la::Vector &y) const;

    /// What one multiplication reads.
    std::size_t n_bytes() const { return 12 * matrix.n_entries() + 2 * interiors.n_bytes(); }

  private:
    /// A row of K times the columns' values.
    double product(int row) const;

    la::Matrix matrix;
    const Skeleton &skeleton;
    const Interiors &interiors;
    la::Transfer to_columns;
    mutable la::Vector fine;
    mutable la::Vector forces;
    mutable std::vector<double> columns;
  };
} // namespace msxfem
