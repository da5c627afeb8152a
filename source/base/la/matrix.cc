#include "base/la/matrix.h"

#include "base/huge_pages.h"

#include <msxfem/base/input_error.h>

#include <deal.II/base/exceptions.h>

#include <Epetra_CrsMatrix.h>
#include <Epetra_Export.h>
#include <Epetra_Import.h>
#include <Epetra_IntSerialDenseVector.h>
#include <Epetra_Vector.h>

#include <algorithm>
#include <limits>
#include <numeric>
#include <stdexcept>

namespace msxfem::la
{
  Matrix::Matrix(std::shared_ptr<const Epetra_CrsMatrix> given)
      : matrix(std::move(given)), row_map(matrix->RowMap()), column_map(matrix->ColMap()),
        domain_map(matrix->DomainMap()), n_owned_rows(matrix->NumMyRows())
  {
    if (matrix->StorageOptimized() && matrix->Graph().StorageOptimized())
      matrix->ExtractCrsDataPointers(offsets, indices, values);
  }

  Matrix Matrix::view(const Epetra_CrsMatrix &matrix)
  {
    if (!matrix.Filled())
      throw InputError("K must be complete. Call compress() or FillComplete() first.");
    return Matrix(std::shared_ptr<const Epetra_CrsMatrix>(&matrix, [](const auto *) {}));
  }

  Matrix Matrix::with_one_map() const
  {
    const Map range(matrix->RangeMap());
    if (row_map.equals(range) && row_map.equals(domain_map))
      return *this;
    const Map &target = row_map.is_permutation_of(range) ? row_map : range;
    if (!target.is_permutation_of(domain_map))
      throw InputError("K must be square, with the same numbers for its rows and its columns.");
    const Epetra_Map &numbers = target;
    const auto copy = std::make_shared<Epetra_CrsMatrix>(Copy, numbers, 0);
    copy->Export(*matrix, Epetra_Export(matrix->RowMap(), numbers), Add);
    copy->FillComplete(numbers, numbers);
    return Matrix(copy);
  }

  Matrix Matrix::copy() const
  {
    return Matrix(std::make_shared<const Epetra_CrsMatrix>(*matrix));
  }

  Matrix Matrix::fetch_rows(const Map &numbers) const
  {
    const Epetra_Map &target = numbers;
    const auto copy = std::make_shared<Epetra_CrsMatrix>(Copy, target, 0);
    copy->Import(*matrix, Epetra_Import(target, matrix->RowMap()), Insert);
    copy->FillComplete(matrix->DomainMap(), matrix->RangeMap());
    return Matrix(copy);
  }

  std::size_t Matrix::n_entries() const
  {
    return matrix->NumMyNonzeros();
  }

  Row Matrix::scattered_row(const int i) const
  {
    AssertIndexRange(i, n_rows());
    Row row;
    double *row_values = nullptr;
    int *row_columns = nullptr;
    matrix->ExtractMyRowView(i, row.size, row_values, row_columns);
    row.values = row_values;
    row.columns = row_columns;
    return row;
  }

  bool Matrix::is_numbered_plainly() const
  {
    const Epetra_Map &numbers = row_map;
    const long long n = row_map.total_size();
    return numbers.GlobalIndicesInt() && domain_map.total_size() == n && numbers.MinAllGID() == 0 &&
           numbers.MaxAllGID() == n - 1 && numbers.SameAs(matrix->RangeMap());
  }

  Vector Matrix::diagonal() const
  {
    Vector result(row_map);
    matrix->ExtractDiagonalCopy(result);
    return result;
  }

  std::vector<int> Matrix::column_places() const
  {
    std::vector<double> own(n_rows());
    std::iota(own.begin(), own.end(), Map::contiguous(n_rows(), communicator()).first());
    std::vector<double> places(column_map.size());
    Transfer(column_map, row_map).fetch(own.data(), places.data());
    return {places.begin(), places.end()};
  }

  void Matrix::vmult(Vector &y, const Vector &x) const
  {
    matrix->Multiply(false, static_cast<const Epetra_Vector &>(x), static_cast<Epetra_Vector &>(y));
  }

  void Matrix::Tvmult(Vector &y, const Vector &x) const
  {
    matrix->Multiply(true, static_cast<const Epetra_Vector &>(x), static_cast<Epetra_Vector &>(y));
  }

  void Matrix::residual(Vector &r, const Vector &x, const Vector &f) const
  {
    AssertDimension(r.size(), f.size());
    if (norm(x) == 0)
      r = 0;
    else
      vmult(r, x);
    r.sadd(-1, 1, f);
  }

  namespace
  {
    /// Large arrays that were placed in a gap of the heap would stay resident, and add up over the
    /// steps of a growing body.
    void delete_with_pages(Epetra_CrsMatrix *matrix)
    {
      const std::size_t n_entries = matrix->ExpertExtractIndices().Length();
      release_pages(matrix->ExpertExtractValues(), n_entries * sizeof(double));
      if (matrix->Graph().ReferenceCount() == 1)
        release_pages(matrix->ExpertExtractIndices().Values(), n_entries * sizeof(int));
      delete matrix;
    }
  } // namespace

  RowWriter::RowWriter(const Map &rows, const Map &columns, const std::size_t n_entries,
                       std::unique_ptr<double[]> given)
      : matrix(new Epetra_CrsMatrix(Copy, static_cast<const Epetra_Map &>(rows),
                                    static_cast<const Epetra_Map &>(columns), 0),
               delete_with_pages)
  {
    if (n_entries > std::size_t(std::numeric_limits<int>::max()))
      throw std::length_error("A matrix has over 2^31 entries on one rank. Use more ranks.");
    matrix->ExpertExtractIndexOffset().Resize(rows.size() + 1);
    if (!given)
      given.reset(new double[n_entries]);
    delete[] matrix->ExpertExtractValues();
    values = matrix->ExpertExtractValues() = given.release();
    matrix->ExpertExtractIndices().Resize(n_entries);
    prefer_huge_pages(values, n_entries * sizeof(double));
    offsets = matrix->ExpertExtractIndexOffset().Values();
    indices = matrix->ExpertExtractIndices().Values();
  }

  Matrix RowWriter::finish(const Map &domain)
  {
    if (matrix->ExpertStaticFillComplete(domain, matrix->RowMap()) < 0)
      throw std::logic_error("Epetra refused a matrix.");
    return Matrix(std::move(matrix));
  }

  void SparseRows::append(const Dense &block, const int row, const std::vector<int> &numbers)
  {
    Assert(block.n_columns == 0 ||
               (row >= 0 && row < block.n_rows && block.n_columns <= int(numbers.size())),
           dealii::ExcInternalError());
    for (int j = 0; j < block.n_columns; ++j)
      if (block(row, j) != 0)
        add(numbers[j], block(row, j));
    end_row();
  }

  Matrix SparseRows::to_matrix(const Map &rows, const Map &domain) const
  {
    const int first = domain.first();
    const int n_owned = domain.size();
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

    RowWriter writer(rows, Map::listed(numbers, rows.communicator()), columns.size());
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
} // namespace msxfem::la
