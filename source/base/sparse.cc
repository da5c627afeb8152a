#include "base/sparse.h"

#include "base/huge_pages.h"
#include "base/mpi.h"

#include <msxfem/base/input_error.h>

#include <Epetra_IntSerialDenseVector.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>

namespace msxfem
{
  RowWriter::RowWriter(const Epetra_Map &rows, const Epetra_Map &columns,
                       const std::size_t n_entries)
      : matrix(std::make_unique<Epetra_CrsMatrix>(Copy, rows, columns, 0))
  {
    if (n_entries > std::size_t(std::numeric_limits<int>::max()))
      throw std::length_error("A matrix has over 2^31 entries on one rank. Use more ranks.");
    matrix->ExpertExtractIndexOffset().Resize(rows.NumMyElements() + 1);
    matrix->ExpertExtractIndices().Resize(n_entries);
    delete[] matrix->ExpertExtractValues();
    values = matrix->ExpertExtractValues() = new double[n_entries];
    prefer_huge_pages(values, n_entries * sizeof(double));
    offsets = matrix->ExpertExtractIndexOffset().Values();
    indices = matrix->ExpertExtractIndices().Values();
  }

  std::unique_ptr<Epetra_CrsMatrix> RowWriter::finish(const Epetra_Map &domain)
  {
    if (matrix->ExpertStaticFillComplete(domain, matrix->RowMap()) < 0)
      throw std::logic_error("Epetra refused a matrix.");
    return std::move(matrix);
  }

  void SparseRows::append(const Dense &block, const int row, const std::vector<int> &numbers)
  {
    for (int j = 0; j < block.n_columns; ++j)
      if (block(row, j) != 0)
        add(numbers[j], block(row, j));
    end_row();
  }

  std::unique_ptr<Epetra_CrsMatrix> SparseRows::to_matrix(const Epetra_Map &rows,
                                                          const Epetra_Map &domain) const
  {
    const int first = domain.MinMyGID();
    const int n_owned = domain.NumMyElements();
    const auto is_owned = [&](const int column)
    { return n_owned > 0 && column >= first && column - first < n_owned; };
    std::vector<int> ghosts;
    std::copy_if(columns.begin(), columns.end(), std::back_inserter(ghosts),
                 [&](const int column) { return !is_owned(column); });
    std::sort(ghosts.begin(), ghosts.end());
    ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());
    std::vector<int> numbers(n_owned);
    std::iota(numbers.begin(), numbers.end(), first);
    numbers.insert(numbers.end(), ghosts.begin(), ghosts.end());

    RowWriter writer(rows, listed_map(numbers, communicator_of(rows)), columns.size());
    std::vector<std::pair<int, double>> entries;
    for (std::size_t row = 0; row + 1 < offsets.size(); ++row)
    {
      entries.clear();
      for (std::size_t k = offsets[row]; k < offsets[row + 1]; ++k)
        entries.emplace_back(is_owned(columns[k])
                                 ? columns[k] - first
                                 : n_owned +
                                       std::lower_bound(ghosts.begin(), ghosts.end(), columns[k]) -
                                       ghosts.begin(),
                             values[k]);
      if (!std::is_sorted(entries.begin(), entries.end()))
        std::sort(entries.begin(), entries.end());
      auto [row_columns, row_values] = writer.next_row(entries.size());
      for (const auto &entry : entries)
        std::tie(*row_columns++, *row_values++) = entry;
    }
    return writer.finish(domain);
  }

  MPI_Comm communicator_of(const Epetra_BlockMap &map)
  {
    const auto *comm = dynamic_cast<const Epetra_MpiComm *>(&map.Comm());
    return comm ? comm->Comm() : MPI_COMM_SELF;
  }

  Epetra_Map contiguous_map(const int n_owned, MPI_Comm communicator)
  {
    return {-1, n_owned, 0, Epetra_MpiComm(communicator)};
  }

  Epetra_Map listed_map(const std::vector<int> &numbers, MPI_Comm communicator)
  {
    return {-1, int(numbers.size()), numbers.data(), 0, Epetra_MpiComm(communicator)};
  }

  void check_length(const Epetra_Vector &vector, const Epetra_BlockMap &rows)
  {
    if (mpi::max(vector.MyLength() != rows.NumMyElements(), communicator_of(rows)) > 0)
      throw InputError("A vector does not fit K. Give each rank one entry for each of its rows, "
                       "and no ghosts.");
  }

  double dot(const Epetra_Vector &a, const Epetra_Vector &b)
  {
    double result = 0;
    a.Dot(b, &result);
    return result;
  }

  double norm(const Epetra_Vector &a)
  {
    return std::sqrt(dot(a, a));
  }

  void compute_residual(const Epetra_CrsMatrix &matrix, const Epetra_Vector &f,
                        const Epetra_Vector &d, Epetra_Vector &r)
  {
    if (norm(d) == 0)
      r.PutScalar(0.);
    else
      matrix.Multiply(false, d, r);
    r.Update(1., f, -1.);
  }
} // namespace msxfem
