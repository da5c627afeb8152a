#pragma once

#include "base/dense.h"

#include <memory_resource>

namespace msxfem
{
  /// The lower triangle of a small symmetric matrix, or its Cholesky factor, laid out for vector
  /// instructions. All local problems of the solver are worked on in this form: at their sizes it
  /// is several times faster than LAPACK, and it skips the zeros of a banded matrix.
  ///
  /// Four rows make a panel, which is stored column by column from its first non-zero column to the
  /// diagonal. Sizes, and the lengths of vectors, are padded to a multiple of four.
  template <typename Number>
  class PanelMatrix
  {
  public:
    static constexpr int width = 4;
    static int padded(const int n) { return (n + width - 1) / width * width; }

    explicit PanelMatrix(std::pmr::memory_resource *memory = std::pmr::get_default_resource())
        : values(memory)
    {
    }

    /// A zero matrix with room for every entry.
    void reinit(int n);

    /// A zero matrix whose row i has no entry before column `first_columns[i]`.
    void reinit(const std::vector<int> &first_columns);

    /// A copy, perhaps in lower precision.
    template <typename Other>
    void assign(const PanelMatrix<Other> &other)
    {
      first = other.first;
      origins = other.origins;
      values.assign(other.values.begin(), other.values.end());
    }

    int size() const { return width * first.size(); }

    /// For j <= i.
    Number &operator()(const int i, const int j)
    {
      return values[origins[i / width] + width * j + i % width];
    }

    Number operator()(const int i, const int j) const
    {
      return values[origins[i / width] + width * j + i % width];
    }

    /// Adds to entry (i, j) and its mirror image.
    void add(const int i, const int j, const Number value)
    {
      (i >= j ? (*this)(i, j) : (*this)(j, i)) += value;
    }

    /// Adds a full matrix, with its row i going to row `places[i]`, or nowhere if that is negative.
    void add(const PanelMatrix &other, const std::vector<int> &places);

    /// Factorises the first `n` columns, a multiple of four, which leaves the Schur complement in
    /// the rest. The diagonal should be about one. An unknown whose pivot is lost in roundoff is
    /// held at zero, and so is padding.
    void eliminate(int n);

    /// Becomes the rows and columns of another from `n` on, as a full matrix that multiply()
    /// accepts.
    void assign_trailing(const PanelMatrix &other, int n);

    /// Both triangles of the first `n` rows of a full matrix.
    Dense to_dense(int n) const;

    /// y = A x.
    void multiply(const double *x, double *y) const;

    /// A X, for the first rows of a full matrix. Rows of zeros in X are skipped.
    Dense times(const Dense &x) const;

    /// Overwrites x with the solution, for a matrix whose columns are all eliminated.
    void solve(double *x) const;

    std::size_t n_bytes() const { return values.size() * sizeof(Number); }

    /// The stored entries. Those of a full matrix depend on its size alone.
    std::pmr::vector<Number> values;

  private:
    template <typename>
    friend class PanelMatrix;

    void allocate();

    /// Brings the tiles of panels `begin` to `end` in the columns of panel `p` up to date, when `n`
    /// columns are being eliminated.
    void update_panels(int p, int begin, int end, int n);

    /// For each panel: its first column, and where its column 0 would be.
    std::vector<int> first;
    std::vector<std::ptrdiff_t> origins;
  };
} // namespace msxfem
