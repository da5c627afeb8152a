#include "solver/skeleton/condensation.h"

#include <algorithm>

namespace msxfem
{
  Condensation::Condensation(const la::Matrix &matrix, const Skeleton &skeleton,
                             const SchurComplement &schur, const std::vector<int> &rows)
      : skeleton(skeleton), schur(schur), reader(matrix, skeleton)
  {
    std::vector<bool> is_listed(matrix.n_rows());
    for (const int row : rows)
      is_listed[row] = true;
    cells.reserve(skeleton.interiors.size());
    for (int number = 0; number < int(skeleton.interiors.size()); ++number)
    {
      std::vector<int> places;
      for (std::size_t i = 0; i < skeleton.interiors[number].size(); ++i)
        if (const int row = skeleton.interiors[number][i]; is_listed[row])
        {
          places.push_back(i);
          inner_rows.push_back(row);
        }
      if (!places.empty())
        factorise(cells.emplace_back(Cell{number, std::move(places), PanelMatrix<double>(&arena)}));
    }
  }

  void Condensation::update()
  {
    for (Cell &cell : cells)
      if (schur[skeleton.owned_cells[cell.number]].is_new)
        factorise(cell);
  }

  void Condensation::factorise(Cell &cell)
  {
    reader.read(cell.number, true);
    const auto is_inside = [&](const auto &entry) { return entry.row < reader.first_boundary; };
    std::vector<CellReader::Entry> &entries = reader.entries;
    cell.couplings.clear();
    cell.couplings.reserve(entries.size() -
                           std::count_if(entries.begin(), entries.end(), is_inside));
    std::size_t n_inside = 0;
    for (const CellReader::Entry &entry : entries)
      if (is_inside(entry))
        entries[n_inside++] = entry;
      else
        cell.couplings.push_back({entry.row - reader.first_boundary, entry.column, entry.value});
    entries.resize(n_inside);
    reader.size = reader.first_boundary;
    reader.eliminate(cell.factor);
  }

  void Condensation::spread(const Cell &cell, const double *r, std::vector<double> &y)
  {
    y.assign(cell.factor.size(), 0.);
    for (const int place : cell.places)
      y[place] = *r++;
  }

  void Condensation::condense(const double *r, la::Vector &g) const
  {
    local.assign(skeleton.n_with_ghosts(), 0.);
    std::copy_n(g.data(), g.size(), local.begin());
    std::vector<double> y;
    for (const Cell &cell : cells)
    {
      spread(cell, std::exchange(r, r + cell.places.size()), y);
      if (std::all_of(y.begin(), y.end(), [](const double value) { return value == 0; }))
        continue;
      cell.factor.solve(y.data());
      const int *boundary = skeleton.boundaries[cell.number].data();
      for (const Coupling &coupling : cell.couplings)
        local[boundary[coupling.boundary]] -= coupling.value * y[coupling.interior];
    }
    skeleton.sum_into(local, g);
  }

  void Condensation::extend(const double *r, const la::Vector &x, double *z) const
  {
    skeleton.with_ghosts(x, local);
    std::vector<double> y;
    for (const Cell &cell : cells)
    {
      spread(cell, std::exchange(r, r + cell.places.size()), y);
      const int *boundary = skeleton.boundaries[cell.number].data();
      for (const Coupling &coupling : cell.couplings)
        y[coupling.interior] -= coupling.value * local[boundary[coupling.boundary]];
      cell.factor.solve(y.data());
      for (const int place : cell.places)
        *z++ = y[place];
    }
  }
} // namespace msxfem
