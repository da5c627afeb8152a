#pragma once

#include <msxfem/base/index_box.h>

#include <deal.II/base/point.h>

#include <array>

namespace msxfem
{
  /// The position of a cell or node in a grid, counted from the lower corner.
  template <int dim>
  using Index = std::array<int, std::size_t(dim)>;

  /// A box in the user's coordinates, divided into equal cells.
  ///
  /// Geometry and elements work in *local* coordinates, measured from the lower corner, so that
  /// map coordinates in the millions cost no digits. Sides are numbered as deal.II numbers faces:
  /// west, east, south, north, bottom, top.
  template <int dim>
  struct Grid
  {
    dealii::Point<dim> lower;
    dealii::Point<dim> upper;
    Index<dim> n_cells;

    IndexBox<dim> cells() const { return {{}, n_cells}; }
    IndexBox<dim> nodes() const { return cells().grown(0, 1); }

    double spacing(const int axis) const { return (upper[axis] - lower[axis]) / n_cells[axis]; }

    double smallest_spacing() const
    {
      double h = spacing(0);
      for (int axis = 1; axis < dim; ++axis)
        h = std::min(h, spacing(axis));
      return h;
    }

    double cell_volume() const
    {
      double volume = 1;
      for (int axis = 0; axis < dim; ++axis)
        volume *= spacing(axis);
      return volume;
    }

    dealii::Point<dim> to_local(const dealii::Point<dim> &point) const
    {
      return dealii::Point<dim>(point - lower);
    }

    dealii::Point<dim> to_user(const dealii::Point<dim> &local) const { return lower + local; }

    /// The local position of a node, which is the lower corner of the cell with its index.
    dealii::Point<dim> node(const Index<dim> &index) const
    {
      dealii::Point<dim> local;
      for (int axis = 0; axis < dim; ++axis)
        local[axis] = index[axis] * spacing(axis);
      return local;
    }

    /// The local position of a cell's centre.
    dealii::Point<dim> centre(const Index<dim> &cell) const
    {
      dealii::Point<dim> local;
      for (int axis = 0; axis < dim; ++axis)
        local[axis] = (cell[axis] + 0.5) * spacing(axis);
      return local;
    }

    /// The cell that holds a local point, or the nearest one.
    Index<dim> cell_at(const dealii::Point<dim> &local) const
    {
      Index<dim> cell;
      for (int axis = 0; axis < dim; ++axis)
        cell[axis] = static_cast<int>(
            std::min(std::max(local[axis] / spacing(axis), 0.), n_cells[axis] - 1.));
      return cell;
    }
  };
} // namespace msxfem
