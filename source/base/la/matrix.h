#pragma once

#include "base/dense.h"
#include "base/la/vector.h"

class Epetra_CrsMatrix;

namespace msxfem::la
{
  /// A view of one owned row. Column numbers are local to the matrix's columns().
  struct Row
  {
    int size = 0;
    const double *values = nullptr;
    const int *columns = nullptr;
  };

  /// A handle on a complete sparse matrix. Copies share the entries.
  class Matrix
  {
  public:
    Matrix() = default;
    explicit Matrix(std::shared_ptr<const Epetra_CrsMatrix> matrix);

    /// The matrix must outlive the handle. Throws InputError if it is not complete.
    static Matrix view(const Epetra_CrsMatrix &matrix);

    /// The same operator with each row on one rank, and with vectors that are distributed like its
    /// rows. It is a copy only if this one is not so. Throws InputError if it is not square.
    /// Collective.
    Matrix with_one_map() const;

    /// With entries of its own.
    Matrix copy() const;

    /// A copy of the rows with these global numbers, wherever they are. Collective.
    Matrix fetch_rows(const Map &numbers) const;

    explicit operator bool() const { return matrix != nullptr; }
    const Map &rows() const { return row_map; }

    /// The columns in which this rank has entries.
    const Map &columns() const { return column_map; }

    /// How the vectors that it multiplies are distributed.
    const Map &domain() const { return domain_map; }

    MPI_Comm communicator() const { return row_map.communicator(); }

    /// On this rank.
    int n_rows() const { return n_owned_rows; }
    std::size_t n_entries() const;

    Row row(const int i) const
    {
      return offsets ? Row{offsets[i + 1] - offsets[i], values + offsets[i], indices + offsets[i]}
                     : scattered_row(i);
    }

    /// Of a row, to be changed by the one who owns the matrix.
    double *values_to_change(const int i) { return const_cast<double *>(row(i).values); }

    /// Whether the rows are numbered from 0 without a gap, in 32 bits, and the matrix is square.
    /// Collective.
    bool is_numbered_plainly() const;

    Vector diagonal() const;

    /// Of a square matrix: the place of each of columns() among all rows, counted rank by rank.
    /// Collective.
    std::vector<int> column_places() const;

    /// y = A x, and y = A^T x. Collective.
    void vmult(Vector &y, const Vector &x) const;
    void Tvmult(Vector &y, const Vector &x) const;

    /// r = f - A x. Collective.
    void residual(Vector &r, const Vector &x, const Vector &f) const;

    operator const Epetra_CrsMatrix &() const { return *matrix; }

  private:
    Row scattered_row(int i) const;

    std::shared_ptr<const Epetra_CrsMatrix> matrix;
    Map row_map;
    Map column_map;
    Map domain_map;
    int n_owned_rows = 0;

    /// Null unless the rows lie one after the other.
    int *offsets = nullptr;
    int *indices = nullptr;
    double *values = nullptr;
  };

  /// Fills a matrix in place, row by row. Trilinos' own insertion takes several times the time and
  /// twice the memory.
  class RowWriter
  {
  public:
    /// The matrix may be given an array that has its values already.
    RowWriter(const Map &rows, const Map &columns, std::size_t n_entries,
              std::unique_ptr<double[]> given = nullptr);

    /// Room for the columns and values of the next row. Columns are local to the column map, and
    /// must rise.
    std::pair<int *, double *> next_row(const int size)
    {
      const int first = offsets[n_rows];
      offsets[++n_rows] = first + size;
      return {indices + first, values + first};
    }

    /// Collective.
    Matrix finish(const Map &domain);

  private:
    std::shared_ptr<Epetra_CrsMatrix> matrix;
    int *offsets;
    int *indices;
    double *values;
    int n_rows = 0;
  };

  /// Rows with global column numbers, for matrices whose pattern is not known in advance.
  struct SparseRows
  {
    std::vector<std::size_t> offsets = {0};
    std::vector<int> columns;
    std::vector<double> values;

    void add(const int column, const double value)
    {
      columns.push_back(column);
      values.push_back(value);
    }

    void end_row() { offsets.push_back(columns.size()); }

    /// Adds a row of a block whose columns have these numbers, without its zeros.
    void append(const Dense &block, int row, const std::vector<int> &numbers);

    /// No column may occur twice in a row, and `domain` must be contiguous. Collective.
    Matrix to_matrix(const Map &rows, const Map &domain) const;
  };
} // namespace msxfem::la
