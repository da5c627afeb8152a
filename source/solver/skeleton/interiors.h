#pragma once

#include "solver/skeleton/panel_matrix.h"
#include "solver/skeleton/skeleton.h"

#include <unordered_map>

namespace msxfem
{
  /// Reads the rows of the matrix inside one coarse cell. Its interior unknowns come first; then,
  /// after padding, those on its boundary, entity by entity.
  class CellReader
  {
  public:
    struct Entry
    {
      int row;
      int column;
      double value;

      bool operator==(const Entry &other) const
      {
        return value == other.value && row == other.row && column == other.column;
      }
    };

    CellReader(const la::Matrix &matrix, const Skeleton &skeleton);

    /// Takes K_II and, with `with_boundary`, K_BI, of the owned cell with this number.
    void read(int cell, bool with_boundary);

    /// Adds entries between boundary unknowns.
    void add(const std::vector<Wirebasket::Entry> &boundary_entries);

    /// Builds the matrix that was read, and eliminates the interior.
    void eliminate(PanelMatrix<double> &target);

    int n_interior = 0;
    int first_boundary = 0;
    int size = 0;

    /// The lower triangle.
    std::vector<Entry> entries;

  private:
    int &place(int global_row);

    la::Matrix matrix;
    const Skeleton &skeleton;

    std::vector<int> column_places;

    /// For boundary unknowns that no owned row is coupled to.
    std::unordered_map<int, int> other_places;
    std::vector<int> first_columns;
  };

  /// Solves with K_II, coarse cell by coarse cell.
  class Interiors
  {
  public:
    Interiors(const la::Matrix &matrix, const Skeleton &skeleton);

    /// Stores the factors. Without this, each solve computes them anew, which takes less time than
    /// a few iterations and saves a third of the solver's memory.
    void keep_factors();

    /// The same with the factors that `earlier` has stored, for the cells that are inherited.
    void keep_factors(Interiors &earlier, const std::vector<bool> &is_inherited);

    /// After a change of the matrix.
    void forget_factors() { factors.clear(); }

    /// Of the factors that are kept.
    std::size_t n_bytes() const;

    /// d_I += K_II^-1 r_I.
    void correct(const la::Vector &residual, la::Vector &solution) const;

    /// Extends boundary values into one coarse cell by solving K_II x = -K_IB b. All columns share
    /// one factorisation, which is most of the cost.
    Dense extend(int cell, const Dense &boundary_values) const;

  private:
    const PanelMatrix<double> &factor(int cell) const;

    const Skeleton &skeleton;
    mutable CellReader reader;
    mutable PanelMatrix<double> last_factor;
    mutable std::vector<CellReader::Entry> last_entries;
    std::vector<PanelMatrix<double>> factors;
  };
} // namespace msxfem
