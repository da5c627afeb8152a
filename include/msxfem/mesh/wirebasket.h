#pragma once

#include <msxfem/base/index_box.h>

#include <functional>
#include <map>
#include <vector>

namespace msxfem
{
  enum class UnknownKind : unsigned char
  {
    standard,
    jump,
    tip
  };

  /// The coarse cells with their faces, edges and vertices, all called *entities*.
  ///
  /// An entity's coordinate along an axis is 2j if it lies on coarse grid line j, and 2j + 1 if it
  /// spans from line j to the next. In 2D the third coordinate is 0.
  struct CoarseGrid
  {
    using Entity = std::array<int, 3>;

    int dim = 2;
    std::array<int, 3> n_cells = {1, 1, 1};

    /// The rank of each cell, with x running fastest.
    std::vector<int> owners;

    IndexBox<3> entities() const
    {
      return {{}, {2 * n_cells[0] + 1, 2 * n_cells[1] + 1, dim == 3 ? 2 * n_cells[2] + 1 : 1}};
    }

    /// 0 for a vertex, 1 for an edge, `dim` for a cell.
    static int dimension(const Entity &e) { return e[0] % 2 + e[1] % 2 + e[2] % 2; }

    /// The entity and its boundary.
    static IndexBox<3> closure(const Entity &e)
    {
      return {{e[0] - e[0] % 2, e[1] - e[1] % 2, e[2] - e[2] % 2},
              {e[0] + 1 + e[0] % 2, e[1] + 1 + e[1] % 2, e[2] + 1 + e[2] % 2}};
    }

    /// The entity and all that it bounds.
    IndexBox<3> star(const Entity &e) const
    {
      const IndexBox<3> box{{e[0] - 1 + e[0] % 2, e[1] - 1 + e[1] % 2, e[2] - 1 + e[2] % 2},
                            {e[0] + 2 - e[0] % 2, e[1] + 2 - e[1] % 2, e[2] + 2 - e[2] % 2}};
      return box.within(entities());
    }

    /// The position, among the cells, of the one that an entity belongs to: the one above it, where
    /// there is one.
    std::size_t cell_of(const Entity &e) const
    {
      Entity cell;
      for (int axis = 0; axis < 3; ++axis)
        cell[axis] = std::min(e[axis] / 2, n_cells[axis] - 1);
      return IndexBox<3>{{}, n_cells}.position(cell);
    }

    int owner(const Entity &e) const { return owners[cell_of(e)]; }
  };

  /// All that the multiscale solver learns about a matrix besides its entries. Each row of the
  /// matrix must be on the rank that owns its unknown's entity.
  struct Wirebasket
  {
    struct Label
    {
      /// The node's place in its entity, from 0 to 1 along each axis that the entity spans.
      std::array<double, 3> fraction;

      /// A standard unknown times its scale is a displacement.
      double scale;

      /// The entity's position in CoarseGrid::entities().
      int entity;
      unsigned char component;
      UnknownKind kind;
    };

    /// Stands for itself and its mirror image. Numbers are global, and repeated entries add up.
    struct Entry
    {
      int row;
      int column;
      double value;
    };

    CoarseGrid grid;

    /// For each owned unknown.
    std::vector<Label> labels;

    /// For each owned coarse cell, in the grid's order: its share of the entries between unknowns
    /// on its boundary. The shares sum to the matrix.
    std::vector<std::vector<Entry>> local_matrices;

    /// Whether each share is what the cell's own elements contribute, so that it measures the
    /// energy of the cell with free sides. The adaptive spaces choose their modes by that energy.
    bool local_matrices_are_free = true;

    /// The matrix of the rod on an owned edge, or the membrane on a face, with its boundary. The
    /// vertex space interpolates linearly if this is empty.
    std::function<std::vector<Entry>(const CoarseGrid::Entity &)> reduced_matrix;

    /// Whether the solver is to keep what Solver::update() needs.
    bool allows_updates = false;

    /// For each owned coarse cell, or none: whether it needs modes even if it is uniform, as nearly
    /// incompressible rock does.
    std::vector<bool> needs_modes = {};

    /// For the library's own use. For each owned coarse cell, or none: whether an earlier solver
    /// has all that is needed of it, in place of its local matrix.
    std::vector<bool> is_inherited = {};
  };

  /// The new local matrices of some owned coarse cells, by their place in
  /// Wirebasket::local_matrices.
  using LocalChanges = std::map<int, std::vector<Wirebasket::Entry>>;
} // namespace msxfem
