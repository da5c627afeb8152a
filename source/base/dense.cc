#include "base/dense.h"

#include <msxfem/base/input_error.h>

#include <deal.II/base/exceptions.h>
#include <deal.II/lac/lapack_templates.h>

#include <Teuchos_BLAS.hpp>

#include <algorithm>
#include <stdexcept>

// Neither deal.II nor Trilinos wraps the pivoted Cholesky factorisation.
extern "C" void dpstrf_(const char *, const int *, double *, const int *, int *, int *,
                        const double *, double *, int *);

namespace msxfem
{
  Dense Dense::block(const int first_row, const int first_column, const int rows,
                     const int columns) const
  {
    Assert(rows == 0 || columns == 0 ||
               (first_row >= 0 && first_row + rows <= n_rows && first_column >= 0 &&
                first_column + columns <= n_columns),
           dealii::ExcMessage("The block reaches beyond the matrix."));
    Dense part(rows, columns);
    for (int j = 0; j < columns; ++j)
      std::copy_n(column(first_column + j) + first_row, rows, part.column(j));
    return part;
  }

  Dense Dense::transposed() const
  {
    Dense result(n_columns, n_rows);
    for (int j = 0; j < n_columns; ++j)
      for (int i = 0; i < n_rows; ++i)
        result(j, i) = (*this)(i, j);
    return result;
  }

  void Dense::add(const double factor, const Dense &other)
  {
    Assert(values.size() <= other.values.size(),
           dealii::ExcMessage("The other matrix is too small."));
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] += factor * other.values[i];
  }

  void Dense::add_to_diagonal(const double value)
  {
    Assert(n_rows <= n_columns, dealii::ExcMessage("A row has no diagonal entry."));
    for (int i = 0; i < n_rows; ++i)
      (*this)(i, i) += value;
  }

  bool try_cholesky(Dense &matrix)
  {
    AssertDimension(matrix.n_rows, matrix.n_columns);
    int info = 0;
    if (matrix.n_rows > 0)
      dealii::potrf("L", &matrix.n_rows, matrix.values.data(), &matrix.n_rows, &info);
    return info == 0;
  }

  Dense cholesky(const Dense &matrix)
  {
    double largest = 0;
    for (int i = 0; i < matrix.n_rows; ++i)
      largest = std::max(largest, matrix(i, i));
    for (const double shift : {0., 1e-13, 1e-11, 1e-9, 1e-7, 1e-5})
    {
      Dense factor = matrix;
      factor.add_to_diagonal(shift * largest);
      if (try_cholesky(factor))
        return factor;
    }
    throw InputError("The matrix is not positive definite.");
  }

  void add_product(Dense &c, const double factor, const char *form, const Dense &a, const Dense &b)
  {
    const int inner = form[0] == 'N' ? a.n_columns : a.n_rows;
    const double one = 1;
    if (inner == 0 || c.values.empty())
      return;
    Assert(c.n_rows <= (form[0] == 'N' ? a.n_rows : a.n_columns) &&
               inner <= (form[1] == 'N' ? b.n_rows : b.n_columns) &&
               c.n_columns <= (form[1] == 'N' ? b.n_columns : b.n_rows),
           dealii::ExcMessage("A factor is too small."));
    dealii::gemm(form, form + 1, &c.n_rows, &c.n_columns, &inner, &factor, a.values.data(),
                 &a.n_rows, b.values.data(), &b.n_rows, &one, c.values.data(), &c.n_rows);
  }

  Dense product(const char *form, const Dense &a, const Dense &b)
  {
    Dense c(form[0] == 'N' ? a.n_rows : a.n_columns, form[1] == 'N' ? b.n_columns : b.n_rows);
    add_product(c, 1, form, a, b);
    return c;
  }

  void solve_triangular(const Dense &l, const bool transpose, Dense &b)
  {
    Assert(b.values.empty() || b.n_rows <= std::min(l.n_rows, l.n_columns),
           dealii::ExcMessage("The factor is too small."));
    if (!b.values.empty())
      Teuchos::BLAS<int, double>().TRSM(Teuchos::LEFT_SIDE, Teuchos::LOWER_TRI,
                                        transpose ? Teuchos::TRANS : Teuchos::NO_TRANS,
                                        Teuchos::NON_UNIT_DIAG, b.n_rows, b.n_columns, 1.,
                                        l.values.data(), l.n_rows, b.values.data(), b.n_rows);
  }

  Dense null_space(Dense matrix, const double tolerance)
  {
    AssertDimension(matrix.n_rows, matrix.n_columns);
    const int n = matrix.n_rows;
    std::vector<int> pivots(n);
    std::vector<double> work(2 * n);
    int rank = 0;
    int info = 0;
    double largest = 0;
    for (int i = 0; i < n; ++i)
    {
      pivots[i] = i + 1;
      largest = std::max(largest, matrix(i, i));
    }
    if (largest > tolerance) // LAPACK accepts any positive first pivot
      dpstrf_("L", &n, matrix.values.data(), &n, pivots.data(), &rank, &tolerance, work.data(),
              &info);

    Dense dependent(rank, n - rank);
    for (int j = 0; j < n - rank; ++j)
      for (int i = 0; i < rank; ++i)
        dependent(i, j) = -matrix(rank + j, i);
    solve_triangular(matrix, true, dependent);
    Dense basis(n, n - rank);
    for (int j = 0; j < n - rank; ++j)
    {
      for (int i = 0; i < rank; ++i)
        basis(pivots[i] - 1, j) = dependent(i, j);
      basis(pivots[rank + j] - 1, j) = 1;
    }
    return basis;
  }

  Dense eigenvectors_below(Dense matrix, const double bound)
  {
    AssertDimension(matrix.n_rows, matrix.n_columns);
    const int n = matrix.n_rows;
    Dense vectors(n, n);
    if (n == 0)
      return vectors;
    const double lowest = -1e100;
    const double accuracy = 1e-9;
    const int unused = 0;
    const int n_work = 40 * n;
    std::vector<double> values(n);
    std::vector<double> work(n_work);
    std::vector<int> integers(6 * n);
    int info = 0;
    dealii::syevx("V", "V", "L", &n, matrix.values.data(), &n, &lowest, &bound, &unused, &unused,
                  &accuracy, &vectors.n_columns, values.data(), vectors.values.data(), &n,
                  work.data(), &n_work, integers.data(), integers.data() + 5 * n, &info);
    if (info < 0)
      throw std::logic_error("LAPACK refused an eigenproblem.");
    vectors.values.resize(std::size_t(n) * vectors.n_columns);
    return vectors;
  }
} // namespace msxfem
