#pragma once

#include "mesh/cut_mesh.h"

namespace msxfem
{
  /// The pieces of a box of cells, and the intact rock between them. An uncut cell is one piece.
  template <int dim>
  class PieceGraph
  {
  public:
    struct Edge
    {
      int a;
      int b;
      dealii::Point<dim> point;
    };

    void reinit(const CutMesh<dim> &mesh, const IndexBox<dim> &cells)
    {
      box = cells;
      first.clear();
      centroids.clear();
      edges.clear();
      for (const Index<dim> &cell : box)
      {
        first.push_back(centroids.size());
        if (const CutCell<dim> *cut = mesh.cut_cell(cell))
          for (const Piece<dim> &piece : cut->pieces)
            centroids.push_back(piece.centroid);
        else
          centroids.push_back(mesh.grid().centre(cell));
      }
      first.push_back(centroids.size());

      for (const Index<dim> &cell : box)
        if (const CutCell<dim> *cut = mesh.cut_cell(cell))
          add_links(mesh, *cut);
        else
          for (int axis = 0; axis < dim; ++axis)
            if (const Index<dim> next = moved(cell, axis, 1);
                box.contains(next) && !mesh.cut_cell(next))
              edges.push_back({first_piece(cell), first_piece(next),
                               (mesh.grid().centre(cell) + mesh.grid().centre(next)) / 2});
    }

    int first_piece(const Index<dim> &cell) const { return first[box.position(cell)]; }
    int end_piece(const Index<dim> &cell) const { return first[box.position(cell) + 1]; }

    IndexBox<dim> box = {};
    std::vector<dealii::Point<dim>> centroids;
    std::vector<Edge> edges;

  private:
    void add_links(const CutMesh<dim> &mesh, const CutCell<dim> &cut)
    {
      for (const auto &link : cut.links)
      {
        const bool is_inside = link.side == CutCell<dim>::inside;
        const Index<dim> next =
            is_inside ? cut.index : moved(cut.index, link.side / 2, link.side % 2 == 0 ? -1 : 1);
        const bool is_listed_below = !is_inside && link.side % 2 == 0;
        if (box.contains(next) && !(is_listed_below && mesh.cut_cell(next)))
          edges.push_back(
              {first_piece(cut.index) + link.piece, first_piece(next) + link.other, link.point});
      }
    }

    std::vector<int> first;
  };
} // namespace msxfem
