#pragma once

#include "base/dense.h"

#include <Epetra_CrsMatrix.h>

#include <mpi.h>

#include <memory>
#include <vector>

namespace msxfem
{
  /// Fills a Trilinos matrix in place, row by row. Epetra's own insertion takes several times the
  /// time and twice the memory.
  class RowWriter
  {
  public:
    RowWriter(const Epetra_Map &rows, const Epetra_Map &columns, std::size_t n_entries);

    /// Room for the columns and values of the next row. Columns are local to the column map, and
    /// must rise.
    std::pair<int *, double *> next_row(const int size)
    {
      const int first = offsets[n_rows];
      offsets[++n_rows] = first + size;
      return {indices + first, values + first};
    }

    /// Collective.
    std::unique_ptr<Epetra_CrsMatrix> finish(const Epetra_Map &domain);

  private:
    std::unique_ptr<Epetra_CrsMatrix> matrix;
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

    /// No column may occur twice in a row. Collective.
    std::unique_ptr<Epetra_CrsMatrix> to_matrix(const Epetra_Map &rows,
                                                const Epetra_Map &domain) const;
  };

  /// A view of one owned row, with local column numbers.
  struct Row
  {
    Row(const Epetra_CrsMatrix &matrix, const int row)
    {
      matrix.ExtractMyRowView(row, size, values, columns);
    }

    int size = 0;
    double *values = nullptr;
    int *columns = nullptr;
  };

  MPI_Comm communicator_of(const Epetra_BlockMap &map);

  /// A map with `n_owned` consecutive numbers on this rank. Collective.
  Epetra_Map contiguous_map(int n_owned, MPI_Comm communicator);

  /// A map with these numbers on this rank. Collective.
  Epetra_Map listed_map(const std::vector<int> &numbers, MPI_Comm communicator);

  /// Throws InputError on all ranks unless the vector has an entry for each row. Collective.
  void check_length(const Epetra_Vector &vector, const Epetra_BlockMap &rows);

  double dot(const Epetra_Vector &a, const Epetra_Vector &b);
  double norm(const Epetra_Vector &a);

  /// r = f - K d.
  void compute_residual(const Epetra_CrsMatrix &matrix, const Epetra_Vector &f,
                        const Epetra_Vector &d, Epetra_Vector &r);
} // namespace msxfem
