#pragma once

#include "geometry/polytope.h"

#include <msxfem/geometry/grid.h>

namespace msxfem
{
  /// Calls `visit(cell)` for each cell of `range` that comes within `margin` of the facet, in time
  /// proportional to their number. The facet is in local coordinates.
  template <int dim, typename Visitor>
  void for_each_cell_near(const Grid<dim> &grid, const IndexBox<dim> &range,
                          const Facet<dim> &facet, const double margin, const Visitor &visit)
  {
    if (range.size() == 0)
      return;
    const Facet<dim> part = clip(facet, grid.node(range.lower), grid.node(range.upper), margin);
    if (part.empty())
      return;

    dealii::Point<dim> lowest = part[0];
    dealii::Point<dim> highest = part[0];
    for (const dealii::Point<dim> &vertex : part)
      for (int axis = 0; axis < dim; ++axis)
      {
        lowest[axis] = std::min(lowest[axis], vertex[axis] - 2 * margin);
        highest[axis] = std::max(highest[axis], vertex[axis] + 2 * margin);
      }
    const IndexBox<dim> box =
        IndexBox<dim>{grid.cell_at(lowest), grid.cell_at(highest)}.grown(0, 1).within(range);
    if (box.size() == 1)
    {
      visit(box.lower);
      return;
    }

    int longest = 0;
    for (int axis = 1; axis < dim; ++axis)
      if (box.extent(axis) > box.extent(longest))
        longest = axis;
    IndexBox<dim> first = box;
    IndexBox<dim> second = box;
    first.upper[longest] = second.lower[longest] = (box.lower[longest] + box.upper[longest]) / 2;
    for_each_cell_near(grid, first, part, margin, visit);
    for_each_cell_near(grid, second, part, margin, visit);
  }

  /// Finds the items near a facet, through a grid with about one item in each cell.
  template <int dim>
  class Bins
  {
  public:
    Bins(const Grid<dim> &box, const std::size_t n_items, const double margin)
        : grid(box), margin(margin)
    {
      grid.n_cells.fill(1 + static_cast<int>(std::pow(n_items, 1. / dim)));
      bins.resize(grid.cells().size());
    }

    void insert(const int item, const Facet<dim> &facet)
    {
      for_each_cell_near(grid, grid.cells(), facet, margin,
                         [&](const Index<dim> &cell)
                         { bins[grid.cells().position(cell)].push_back(item); });
    }

    /// In ascending order: all items within the margin of the facet, and some others.
    std::vector<int> near(const Facet<dim> &facet) const
    {
      std::vector<int> items;
      for_each_cell_near(grid, grid.cells(), facet, margin,
                         [&](const Index<dim> &cell)
                         {
                           const std::vector<int> &bin = bins[grid.cells().position(cell)];
                           items.insert(items.end(), bin.begin(), bin.end());
                         });
      std::sort(items.begin(), items.end());
      items.erase(std::unique(items.begin(), items.end()), items.end());
      return items;
    }

  private:
    Grid<dim> grid;
    double margin;
    std::vector<std::vector<int>> bins;
  };
} // namespace msxfem
