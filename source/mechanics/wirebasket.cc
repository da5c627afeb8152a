// Describes an XFEM system to the multiscale solver.

#include "mechanics/rock/piece_matrix.h"
#include "mechanics/system_data.h"
#include "mechanics/terms/cell_matrix.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    Wirebasket::Label place(const TwoLevelMesh<dim> &mesh, const CoarseGrid &grid,
                            const Index<dim> &coarse, const Index<dim> &node)
    {
      const IndexBox<dim> cells = mesh.cells_in(coarse);
      Wirebasket::Label label{};
      CoarseGrid::Entity entity = {};
      for (int axis = 0; axis < dim; ++axis)
      {
        const int offset = node[axis] - cells.lower[axis];
        entity[axis] = 2 * coarse[axis] + (offset == 0 ? 0 : offset < cells.extent(axis) ? 1 : 2);
        label.fraction[axis] = double(offset) / cells.extent(axis);
      }
      label.entity = grid.entities().position(entity);
      return label;
    }

    /// Where a piece meets the given sides of its cell: a face, or for two sides in 3D an edge.
    template <int dim>
    Facet<dim> trace(const Piece<dim> &piece, const std::vector<int> &sides,
                     const Point<dim> &corner, const double tolerance)
    {
      for (const auto &face : piece.faces)
        if (face.plane == sides[0])
        {
          if (sides.size() == 1)
            return face.facet;
          Facet<dim> edge;
          const int axis = sides[1] / 2;
          std::copy_if(face.facet.begin(), face.facet.end(), std::back_inserter(edge),
                       [&](const Point<dim> &vertex)
                       { return std::abs(vertex[axis] - corner[axis]) <= tolerance; });
          if (edge.size() < 2)
            return {};
          const int along = 3 - axis - sides[0] / 2;
          const auto [first, last] = std::minmax_element(edge.begin(), edge.end(),
                                                         [&](const auto &a, const auto &b)
                                                         { return a[along] < b[along]; });
          return {*first, *last};
        }
      return {};
    }

    /// The XFEM problem of lower dimension on a coarse edge or face: the energy of the gradient
    /// along it. Each cell beside it adds its own share, which gives the mean modulus.
    template <int dim>
    std::vector<Wirebasket::Entry> reduced_matrix(const SystemData<dim> &system,
                                                  const CoarseGrid::Entity &entity)
    {
      const SpaceData<dim> &space = system.space;
      const Grid<dim> &grid = space.grid();
      const TwoLevelMesh<dim> &mesh = space.mesh.mesh();
      IndexBox<dim> nodes;
      unsigned int across = 0;
      for (int axis = 0; axis < dim; ++axis)
      {
        const IndexBox<dim> cells = mesh.cells_in(moved(Index<dim>{}, axis, entity[axis] / 2));
        const bool spans = entity[axis] % 2 == 1;
        nodes.lower[axis] = std::min(cells.lower[axis], grid.n_cells[axis]);
        nodes.upper[axis] = 1 + (spans ? cells.upper[axis] : nodes.lower[axis]);
        across |= spans ? 0 : 1 << axis;
      }
      IndexBox<dim> cells = nodes.grown(0, -1);
      for (int axis = 0; axis < dim; ++axis)
        if ((across >> axis) & 1)
          cells = cells.with({moved(cells.lower, axis, -1), moved(cells.upper, axis, 1)});

      CellBasis<dim> basis(space);
      PieceMatrix<dim> piece_matrix;
      Rule<dim> rule;
      Dense matrix;
      std::vector<Wirebasket::Entry> entries;
      for (const Index<dim> &cell : cells.within(grid.cells()))
      {
        std::vector<int> sides;
        for (int axis = 0; axis < dim; ++axis)
          if ((across >> axis) & 1)
            sides.push_back(2 * axis + nodes.lower[axis] - cell[axis]);
        if (!space.mesh.has_rock(cell))
          continue;
        basis.reinit(cell);
        matrix.reinit(dim * basis.n_functions(), dim * basis.n_functions());
        const SymmetricTensor<4, dim> stiffness = system.rock(cell).regular();
        const auto add = [&](const Piece<dim> &piece, const double share)
        {
          const Facet<dim> facet =
              trace(piece, sides, grid.node(nodes.lower), Tolerances(grid).on_plane);
          if (facet.empty())
            return;
          facet_rule(facet, basis.singularities(), rule);
          piece_matrix.integrate(basis, rule, across);
          piece_matrix.add_to(matrix, basis, share * stiffness);
        };
        const bool has_void = basis.cut() && basis.cut()->has_void;
        for (int piece = 0; piece < basis.n_pieces(); ++piece)
        {
          basis.select(piece);
          add(basis.piece(), 1);

          // A soft rod leads on to the nodes in a void that have rock beside them.
          if (has_void)
            add(Piece<dim>::box(grid.node(cell), grid.node(vertex_of(cell, (1 << dim) - 1))),
                1e-3 / basis.n_pieces());
        }

        // The rod is singular where two fractures cross it, or where an enrichment has no trace on
        // it. A weak spring on the enriched unknowns mends both.
        const double spring = 1e-6 * stiffness[0][0][0][0] *
                              std::pow(grid.smallest_spacing(), dim - int(sides.size()) - 2);
        std::vector<int> rows;
        for (int v = 0; v < (1 << dim); ++v)
          if (nodes.contains(vertex_of(cell, v)))
            for (int i = dim * basis.first_function(v); i < dim * basis.first_function(v + 1); ++i)
            {
              rows.push_back(i);
              matrix(i, i) += i / dim > basis.first_function(v) ? spring
                              : has_void                        ? 1e-6 * spring
                                                                : 0;
            }
        for (std::size_t j = 0; j < rows.size(); ++j)
          for (std::size_t i = j; i < rows.size(); ++i)
          {
            const int row = basis.unknown(rows[i] / dim) + rows[i] % dim;
            const int column = basis.unknown(rows[j] / dim) + rows[j] % dim;
            entries.push_back(
                {space.known_map.global(row), space.known_map.global(column),
                 matrix(rows[i], rows[j]) * system.scales[row] * system.scales[column]});
          }
      }
      return entries;
    }
  } // namespace

  template <int dim>
  Wirebasket make_wirebasket(const SystemData<dim> &system,
                             std::vector<std::vector<Wirebasket::Entry>> local_matrices)
  {
    const SpaceData<dim> &space = system.space;
    const TwoLevelMesh<dim> &mesh = space.mesh.mesh();
    Wirebasket result;
    result.grid.dim = dim;
    std::copy_n(mesh.coarse_cells().upper.begin(), dim, result.grid.n_cells.begin());
    result.grid.owners = mesh.owners();

    result.labels.reserve(space.n_owned_unknowns());
    int number = 0;
    for (const Index<dim> &coarse : mesh.owned_coarse_cells())
      for (const Index<dim> &node : mesh.nodes_of(coarse))
      {
        Wirebasket::Label label = place<dim>(mesh, result.grid, coarse, node);
        for (int i = 0; i < dim * space.n_functions(number); ++i)
        {
          label.scale = system.scales[result.labels.size()];
          label.component = i % dim;
          label.kind = system.kind(number, i / dim);
          result.labels.push_back(label);
        }
        ++number;
      }

    for (const Index<dim> &coarse : mesh.owned_coarse_cells())
      result.needs_modes.push_back(system.rock(mesh.cells_in(coarse).lower).excess > 0 ||
                                   space.mesh.has_void_in(mesh.cells_in(coarse)));

    for (std::vector<Wirebasket::Entry> &entries : local_matrices)
      for (auto &[row, column, value] : entries)
      {
        value *= system.scales[row] * system.scales[column];
        row = space.known_map.global(row);
        column = space.known_map.global(column);
      }
    result.local_matrices = std::move(local_matrices);
    result.reduced_matrix = [&system](const CoarseGrid::Entity &entity)
    { return reduced_matrix(system, entity); };
    return result;
  }

  template Wirebasket make_wirebasket(const SystemData<2> &,
                                      std::vector<std::vector<Wirebasket::Entry>>);
  template Wirebasket make_wirebasket(const SystemData<3> &,
                                      std::vector<std::vector<Wirebasket::Entry>>);
} // namespace msxfem
