#pragma once

#include <cstddef>
#include <vector>

namespace msxfem
{
  /// A column-major matrix for BLAS and LAPACK. Unlike dealii::LAPACKFullMatrix it may be empty,
  /// as the edges of a small coarse cell are.
  struct Dense
  {
    Dense() = default;
    Dense(const int n_rows, const int n_columns) { reinit(n_rows, n_columns); }

    /// Sets the size, and every entry to zero.
    void reinit(const int rows, const int columns)
    {
      n_rows = rows;
      n_columns = columns;
      values.assign(std::size_t(rows) * columns, 0.);
    }

    double *column(const int j) { return values.data() + std::size_t(j) * n_rows; }
    const double *column(const int j) const { return values.data() + std::size_t(j) * n_rows; }
    double &operator()(const int i, const int j) { return column(j)[i]; }
    double operator()(const int i, const int j) const { return column(j)[i]; }

    Dense block(int first_row, int first_column, int rows, int columns) const;
    Dense transposed() const;

    /// Adds a multiple of a matrix of the same size.
    void add(double factor, const Dense &other);
    void add_to_diagonal(double value);

    int n_rows = 0;
    int n_columns = 0;
    std::vector<double> values;
  };

  /// c += factor op(a) op(b), where `form` has an N, or a T for the transpose, for each of them.
  void add_product(Dense &c, double factor, const char *form, const Dense &a, const Dense &b);

  /// op(a) op(b).
  Dense product(const char *form, const Dense &a, const Dense &b);

  /// Overwrites the lower triangle with its Cholesky factor, if it is positive definite.
  bool try_cholesky(Dense &matrix);

  /// The Cholesky factor of a matrix that is positive definite but for roundoff, which slivers
  /// can make large. Its diagonal is raised by at most 1e-5 of the largest entry. Throws InputError
  /// if that is not enough.
  Dense cholesky(const Dense &matrix);

  /// Overwrites b with the solution of l x = b, or of its transpose, for a lower triangular l.
  void solve_triangular(const Dense &l, bool transpose, Dense &b);

  /// A basis, in columns, of the null space of a positive semi-definite matrix. Pivots below
  /// `tolerance` count as zero.
  Dense null_space(Dense matrix, double tolerance);

  /// The orthonormal eigenvectors of a symmetric matrix whose eigenvalues are below `bound`.
  Dense eigenvectors_below(Dense matrix, double bound);
} // namespace msxfem
