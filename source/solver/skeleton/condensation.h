#pragma once

#include "solver/skeleton/interiors.h"
#include "solver/skeleton/schur_complement.h"

namespace msxfem
{
  /// Takes forces in the coarse cells to the skeleton, and values on the skeleton back, many times
  /// over. It keeps K_II's factor and K_BI for the given cells, which spares the products with K.
  /// Single precision will not do for these: where functions are nearly dependent, GMRES then
  /// stalls.
  class Condensation
  {
  public:
    /// For the owned cells that have any of these rows inside. The other members read and write the
    /// values of just those rows, in the order of `inner_rows`.
    Condensation(const la::Matrix &matrix, const Skeleton &skeleton, const SchurComplement &schur,
                 const std::vector<int> &rows);

    /// For the cells whose Schur complement is new.
    void update();

    /// g -= K_BI K_II^-1 r_I. Collective.
    void condense(const double *r, la::Vector &g) const;

    /// z_I = K_II^-1 (r_I - K_IB x). It may overwrite r. Collective.
    void extend(const double *r, const la::Vector &x, double *z) const;

    std::vector<int> inner_rows;

  private:
    struct Coupling
    {
      /// Places in the cell's lists.
      int boundary;
      int interior;
      double value;
    };

    struct Cell
    {
      int number;

      /// Of its inner rows, among its interior.
      std::vector<int> places;
      PanelMatrix<double> factor;
      std::vector<Coupling> couplings = {};
    };

    void factorise(Cell &cell);

    /// Zero, but for the inner rows.
    static void spread(const Cell &cell, const double *r, std::vector<double> &y);

    const Skeleton &skeleton;
    const SchurComplement &schur;
    CellReader reader;
    Arena arena;
    std::vector<Cell> cells;
    mutable std::vector<double> local;
  };
} // namespace msxfem
