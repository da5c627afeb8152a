#pragma once

#include "geometry/network_geometry.h"

namespace msxfem
{
  /// It runs anticlockwise round the normal.
  struct FlatPolygon
  {
    using Point = dealii::Point<3>;

    std::vector<Point> points;
    Hyperplane<3> plane;

    const Point &at(const std::size_t i) const { return points[i % points.size()]; }

    /// Twice the area of a triangle, positive if it turns left.
    double turn(const Point &a, const Point &b, const Point &c) const
    {
      return cross_product_3d(b - a, c - b) * plane.normal;
    }

    /// Whether a triangle holds a point other than its corners, to within a margin of turn().
    bool holds(const Point &a, const Point &b, const Point &c, const Point &p,
               const double margin) const
    {
      return p != a && p != b && p != c && turn(a, b, p) >= -margin && turn(b, c, p) >= -margin &&
             turn(c, a, p) >= -margin;
    }
  };

  /// The polygon in local coordinates, and in a form that does not depend on its first vertex or
  /// direction. It has no points if it is thinner than the tolerance.
  FlatPolygon flatten(const Grid<3> &grid, const Fracture<3> &fracture, double tolerance);

  /// Clips ears until the rest is convex.
  std::vector<Facet<3>> convex_parts(const FlatPolygon &polygon, const std::string &place);

  /// Uses every corner. They need not lie exactly in the plane.
  std::vector<std::array<int, 3>> triangulate(const FlatPolygon &polygon);

  /// Moves the edges outward, so that fractures which nearly meet cross. Edge i of a triangle stays
  /// if bit i of `kept_edges` is set.
  Facet<3> widened(const Facet<3> &facet, const dealii::Tensor<1, 3> &normal, double margin,
                   unsigned int kept_edges = 0);
} // namespace msxfem
