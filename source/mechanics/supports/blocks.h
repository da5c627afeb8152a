#pragma once

#include "space/space_data.h"

namespace msxfem
{
  /// The connected parts of the rock. All ranks number them alike.
  template <int dim>
  class Blocks
  {
  public:
    struct Shape
    {
      double volume = 0;

      /// The measure of its fracture faces, and of its walls.
      double surface = 0;
      double walls = 0;
      double largest_piece = 0;
      dealii::Point<dim> centroid;
    };

    /// Collective.
    explicit Blocks(const SpaceData<dim> &space);

    int size() const { return shapes.size(); }
    const Shape &shape(const int block) const { return shapes[block]; }

    /// For a known node.
    int of_component(const int node, const int component) const
    {
      return numbers[space.first_function(node) + component];
    }

    /// For a cell of which `vertex` is known.
    int of_piece(const Index<dim> &cell, const int piece, const int vertex = 0) const
    {
      const int node = space.mesh.number(vertex_of(cell, vertex));
      return of_component(node, space.component(node, vertex, piece));
    }

    /// The blocks below and above a patch between known cells.
    std::pair<int, int> of_patch(const CutCell<dim> &cell,
                                 const typename CutCell<dim>::Patch &patch) const
    {
      const bool is_inside = patch.side == CutCell<dim>::inside;
      return {of_piece(cell.index, patch.piece),
              of_piece(is_inside ? cell.index : moved(cell.index, patch.side / 2, 1), patch.other)};
    }

    /// Adds `motion(block, point)` to the displacement of each block, in the values of the known
    /// unknowns. Collective.
    template <typename Motion>
    void move(const Motion &motion, std::vector<double> &values) const
    {
      space.mesh.for_each_owned_node(
          [&](const Index<dim> &node, const int number)
          {
            dealii::Tensor<1, dim> own;
            for (int component = 0; component < space.n_components(number); ++component)
            {
              const dealii::Tensor<1, dim> step =
                  motion(of_component(number, component), space.grid().node(node));
              for (int c = 0; c < dim; ++c)
                values[dim * (space.first_function(number) + component) + c] += step[c] - own[c];
              if (component == 0)
                own = step;
            }
          });
      values = space.with_ghosts(values.data());
    }

  private:
    void number_blocks();
    void measure_blocks();

    const SpaceData<dim> &space;
    std::vector<int> numbers;
    std::vector<Shape> shapes;
  };
} // namespace msxfem
