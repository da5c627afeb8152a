#pragma once

#include "geometry/network_geometry.h"

namespace msxfem
{
  /// One fracture in 3D, in local coordinates: a lone polygon, or facets that share edges.
  struct Surface
  {
    struct Triangle
    {
      std::array<int, 3> corners;
      int fracture;
    };

    /// An edge of the boundary, with the surface on its left.
    struct Edge
    {
      int from;
      int to;
      dealii::Tensor<1, 3> normal;
      int fracture;
    };

    /// The fractures that it is made of, by precedence.
    std::vector<int> fractures;
    std::vector<dealii::Point<3>> points;

    /// They all turn the same way. A lone polygon has none, and its points are its outline.
    std::vector<Triangle> triangles;

    /// If it is flat.
    std::optional<Hyperplane<3>> plane;

    /// Twice the area, times the normal.
    dealii::Tensor<1, 3> area_of(const std::array<int, 3> &corners) const
    {
      return cross_product_3d(points[corners[1]] - points[corners[0]],
                              points[corners[2]] - points[corners[0]]);
    }

    /// Each loop in the order of its edges.
    std::vector<std::vector<Edge>> boundary() const;
  };

  enum class Folds
  {
    gentle,
    any
  };

  /// Joins polygons along the edges, or parts of edges, that they share. Where several meet in an
  /// edge the straightest pairs join, and a fold sharper than about 60 degrees is an abutment,
  /// unless any is allowed. The surfaces come by precedence, and do not depend on the polygons'
  /// order or direction. A lone polygon without width is a surface without points.
  std::vector<Surface> join_polygons(const Grid<3> &grid, const std::vector<Fracture<3>> &polygons,
                                     Folds folds = Folds::gentle);

  /// Whether its facets are many, and small enough for simplify() to matter.
  bool is_finer_than(const Surface &surface, double cell_size);

  /// Collapses short edges until the facets are about as large as a cell. The surface moves by a
  /// hundredth of a cell at that size, and roughness within a cell is smoothed by up to a quarter.
  /// Round a pinned point it moves by less than `tolerance`.
  void simplify(Surface &surface, const std::vector<Fracture<3>> &polygons,
                std::vector<bool> is_pinned, double cell_size, double tolerance);

  /// Whether it is curved, and has an edge longer than a cell.
  bool is_coarser_than(const Surface &surface, double cell_size);

  /// Where the points sample a smooth surface, splits long edges and moves their middles on to it.
  /// Flat panels, lone folds, folds of over 18 degrees and the edges at a pinned point stay.
  void subdivide(Surface &surface, const Grid<3> &grid, const std::vector<bool> &is_pinned);
} // namespace msxfem
