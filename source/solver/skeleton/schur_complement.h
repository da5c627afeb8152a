#pragma once

#include "base/huge_pages.h"
#include "solver/skeleton/panel_matrix.h"
#include "solver/skeleton/skeleton.h"

namespace msxfem
{
  /// The matrix with the coarse cells' interiors eliminated, S = K_BB - K_BI K_II^-1 K_IB, as a
  /// dense matrix for each coarse cell. It gives the energy of a harmonic extension, so the coarse
  /// operator, the modes and the smoother all come from it, and iterations need nothing else.
  class SchurComplement
  {
  public:
    struct Cell
    {
      /// Over the cell's boundary, entity by entity. Equal cells share one.
      std::shared_ptr<PanelMatrix<double>> matrix;

      /// No enrichment, and little contrast.
      bool is_smooth = false;

      /// Computed by the latest update or, if there has been none, by the constructor.
      bool is_new = true;
    };

    /// Empties the wirebasket's local matrices as it goes, and takes the inherited cells away from
    /// `earlier`. Collective.
    SchurComplement(const la::Matrix &matrix, const Skeleton &skeleton, Wirebasket &wirebasket,
                    SchurComplement *earlier = nullptr);

    /// Collective.
    void update(const la::Matrix &matrix, const LocalChanges &changes);

    bool has_new_cell(const IndexBox<3> &entities) const;

    /// An owned cell, or one in the star of an owned entity; in 2D, any next to an owned one.
    const Cell &operator[](const Entity &cell) const { return cells[skeleton.cell_number(cell)]; }

    /// Sets `target` to the rows and columns of S for some of the unknowns in an entity's star.
    /// A row starts at the first unknown that shares a cell with it.
    void extract(const Entity &entity, const std::vector<int> &unknowns,
                 PanelMatrix<double> &target) const;

    /// The matrices of the cells round an entity, if all of them are shared with other cells, so
    /// that what is computed from them is worth keeping. Otherwise empty.
    std::vector<const void *> signature(const Entity &entity) const;

    /// Frees a cell's matrix, after which nothing that needs it may be called.
    void release(const Entity &cell) { cells[skeleton.cell_number(cell)].matrix.reset(); }

    /// y = S x. Collective.
    void multiply(const la::Vector &x, la::Vector &y) const;

    /// What one multiplication reads.
    std::size_t n_bytes() const;

    /// Holds the first generation's matrices. Later ones are on the heap, which gives memory back.
    const std::shared_ptr<Arena> arena;

  private:
    /// Sends owned cells to the ranks that need them. Collective.
    void share(const std::vector<Entity> &owned_cells);

    const Skeleton &skeleton;

    std::pmr::memory_resource *memory;
    std::vector<Cell> cells;
    mutable std::vector<double> local_x;
    mutable std::vector<double> local_y;
  };
} // namespace msxfem
