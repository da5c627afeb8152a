#pragma once

#include "geometry/polytope.h"

#include <msxfem/geometry/cavity.h>
#include <msxfem/geometry/grid.h>

namespace msxfem
{
  /// Segments or triangles, in local coordinates, that meet exactly in their corners.
  template <int dim>
  using Shell = std::vector<Facet<dim>>;

  /// One for each outline or closed surface, without detail far below a cell. Throws InputError if
  /// one is open, crosses itself or encloses nothing.
  std::vector<Shell<2>> shells_of(const Grid<2> &grid, const Cavity<2> &cavity);
  std::vector<Shell<3>> shells_of(const Grid<3> &grid, const Cavity<3> &cavity);

  /// The ground above the box, and a little beyond its sides. `level` is in local coordinates.
  Shell<2> ground_shell(const Grid<2> &grid, const std::function<double(dealii::Point<2>)> &level);
  Shell<3> ground_shell(const Grid<3> &grid, const std::function<double(dealii::Point<3>)> &level);

  /// The segments of a line, without the points that matter by less than `tolerance`.
  Shell<2> thinned_line(const std::vector<dealii::Point<2>> &points, double tolerance);
} // namespace msxfem
