#include "solver/skeleton/interiors.h"

#include <deal.II/base/exceptions.h>

#include <limits>

namespace msxfem
{
  CellReader::CellReader(const la::Matrix &matrix, const Skeleton &skeleton)
      : matrix(matrix), skeleton(skeleton), column_places(matrix.columns().size(), -1)
  {
  }

  int &CellReader::place(const int global_row)
  {
    const int column = matrix.columns().local(global_row);
    return column >= 0 ? column_places[column] : other_places[global_row];
  }

  void CellReader::read(const int cell, const bool with_boundary)
  {
    AssertIndexRange(cell, int(skeleton.interiors.size()));
    const std::vector<int> &interior = skeleton.interiors[cell];
    n_interior = interior.size();
    size = first_boundary = PanelMatrix<double>::padded(n_interior);
    for (int i = 0; i < n_interior; ++i)
      place(matrix.rows().global(interior[i])) = i;
    for (const int i : skeleton.boundaries[cell])
      place(skeleton.unknowns[i].row) = size++;
    if (!with_boundary)
      size = first_boundary;

    std::size_t n_entries = 0;
    for (const int row : interior)
      n_entries += matrix.row(row).size;
    entries.resize(n_entries + 1);
    Entry *next = entries.data();
    const int first_taken = with_boundary ? first_boundary : std::numeric_limits<int>::max();
    for (int i = 0; i < n_interior; ++i)
    {
      const la::Row row = matrix.row(interior[i]);
      for (int k = 0; k < row.size; ++k)
      {
        const int j = column_places[row.columns[k]];
        *next = {std::max(i, j), std::min(i, j), row.values[k]};
        next += int(j <= i) | int(j >= first_taken);
      }
    }
    entries.resize(next - entries.data());
  }

  void CellReader::add(const std::vector<Wirebasket::Entry> &boundary_entries)
  {
    for (const Wirebasket::Entry &entry : boundary_entries)
    {
      const int i = place(entry.row);
      const int j = place(entry.column);
      entries.push_back({std::max(i, j), std::min(i, j), entry.value});
    }
  }

  void CellReader::eliminate(PanelMatrix<double> &target)
  {
    first_columns.assign(size, first_boundary);
    for (const Entry &entry : entries)
      first_columns[entry.row] = std::min(first_columns[entry.row], entry.column);
    target.reinit(first_columns);
    for (const Entry &entry : entries)
      target(entry.row, entry.column) += entry.value;
    target.eliminate(first_boundary);
  }

  Interiors::Interiors(const la::Matrix &matrix, const Skeleton &skeleton)
      : skeleton(skeleton), reader(matrix, skeleton)
  {
  }

  const PanelMatrix<double> &Interiors::factor(const int cell) const
  {
    if (cell < int(factors.size()))
      return factors[cell];
    reader.read(cell, false);
    if (reader.entries != last_entries)
    {
      reader.eliminate(last_factor);
      last_entries.swap(reader.entries);
    }
    return last_factor;
  }

  void Interiors::keep_factors()
  {
    while (factors.size() < skeleton.interiors.size())
      factors.push_back(factor(factors.size()));
  }

  void Interiors::keep_factors(Interiors &earlier, const std::vector<bool> &is_inherited)
  {
    Assert(earlier.factors.size() <= is_inherited.size(), dealii::ExcInternalError());
    factors.reserve(earlier.factors.size());
    for (std::size_t cell = 0; cell < earlier.factors.size(); ++cell)
      if (is_inherited[cell])
        factors.push_back(std::move(earlier.factors[cell]));
      else
        factors.push_back(factor(cell));
  }

  std::size_t Interiors::n_bytes() const
  {
    std::size_t bytes = 0;
    for (const PanelMatrix<double> &kept : factors)
      bytes += kept.n_bytes();
    return bytes;
  }

  void Interiors::correct(const la::Vector &residual, la::Vector &solution) const
  {
    AssertDimension(residual.size(), solution.size());
    std::vector<double> x;
    for (std::size_t cell = 0; cell < skeleton.interiors.size(); ++cell)
    {
      const std::vector<int> &rows = skeleton.interiors[cell];
      gather(rows, residual.data(), PanelMatrix<double>::padded(rows.size()), x);
      if (std::all_of(x.begin(), x.end(), [](const double value) { return value == 0; }))
        continue;
      factor(cell).solve(x.data());
      scatter(rows, x, solution.data());
    }
  }

  Dense Interiors::extend(const int cell, const Dense &boundary_values) const
  {
    reader.read(cell, true);
    const int n = reader.n_interior;
    const int first_boundary = reader.first_boundary;
    Dense values(first_boundary, boundary_values.n_columns);
    for (const CellReader::Entry &entry : reader.entries)
      for (int j = 0; j < values.n_columns && entry.row >= first_boundary; ++j)
        values(entry.column, j) -= entry.value * boundary_values(entry.row - first_boundary, j);
    const PanelMatrix<double> &interior = factor(cell);
    for (int j = 0; j < values.n_columns && n > 0; ++j)
      interior.solve(values.column(j));
    return values.block(0, 0, n, values.n_columns);
  }
} // namespace msxfem
