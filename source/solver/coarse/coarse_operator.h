#pragma once

#include "solver/coarse/coarse_basis.h"

namespace msxfem
{
  /// The Galerkin operator P^T S P, summed from a dense product for each coarse cell.
  class CoarseOperator
  {
  public:
    struct Keeps
    { /// For subtract_forces().
      bool forces;

      /// For updates.
      bool products;
    };

    /// Takes the products where neither S nor P is new away from `earlier`. Collective.
    CoarseOperator(const Skeleton &skeleton, const SchurComplement &schur, const CoarseBasis &basis,
                   Keeps keeps, CoarseOperator *earlier = nullptr);

    /// Multiplies again in the cells where S or P is new. Collective.
    void update(const SchurComplement &schur, const CoarseBasis &basis);

    /// coarse -= P^T S x, from the cells' S P, which is several times smaller than S. Collective.
    void subtract_forces(const la::Vector &x, la::Vector &coarse) const;

    /// What that reads.
    std::size_t n_bytes() const;

    la::Matrix matrix;

  private:
    struct Cell
    {
      /// Global for assembly, and then local to the transfer's list.
      std::vector<int> functions;
      std::pmr::vector<double> forces;

      /// P^T S P, if it is kept for updates.
      Dense product = {};
    };

    /// Sends each cell's P^T S P to the ranks that own its rows, and adds them up.
    void assemble(const CoarseBasis &basis);

    void number_locally(const la::Map &map);

    const Skeleton &skeleton;
    Keeps keeps;
    Arena arena;
    std::vector<Cell> cells;
    la::Transfer transfer;
    mutable std::vector<double> local_x;
  };
} // namespace msxfem
