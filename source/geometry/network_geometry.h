#pragma once

#include "geometry/polytope.h"

#include <msxfem/geometry/fracture_network.h>

#include <numeric>

namespace msxfem
{
  /// The lengths below which geometry is not told apart. They lie well apart, so that what
  /// one of them lets pass cannot undo a decision made with a larger one.
  struct Tolerances
  {
    template <int dim>
    explicit Tolerances(const Grid<dim> &grid)
        : on_plane(1e-7 * grid.smallest_spacing()), gap(8 * on_plane), dust(8 * gap),
          touch(4 * dust),
          merge(std::min(1e-6 * grid.lower.distance(grid.upper), 0.02 * grid.smallest_spacing()))
    {
    }

    /// A vertex this close to a plane lies on it.
    double on_plane;

    /// Rock holds together only through a bridge wider than this.
    double gap;

    /// A piece with no wider face could have lost all its bridges, and is left out.
    double dust;

    /// A tip or node this close to a piece touches it, even if it lies in dust.
    double touch;

    /// Fractures this close to each other, or to the box, meet.
    double merge;
  };

  /// A straight or flat, convex part of a fracture.
  template <int dim>
  struct FractureFacet
  {
    Facet<dim> facet;
    Hyperplane<dim> plane;
    int fracture;
  };

  /// The cosine of the angle between the fractures of a notch.
  constexpr double widest_notch = 0.05;

  /// Where a fracture ends in intact rock: one tip in 2D, all free edges of a surface in 3D.
  template <int dim>
  struct Front
  {
    /// In 2D both ends are the tip. In 3D (ahead, normal, b - a) is right-handed.
    struct Segment
    {
      dealii::Point<dim> a;
      dealii::Point<dim> b;
      dealii::Tensor<1, dim> ahead;
      dealii::Tensor<1, dim> normal = {};
      /// The facet that it bounds.
      int fracture = 0;
      /// Where fractures meet in a V, the stress is nearly as singular as at a tip. Such a notch
      /// gets the tip functions, but has no stress intensity factors.
      bool is_notch = false;
    };

    /// As in NetworkGeometry::surfaces.
    int fracture;

    /// That of a tip's segment, or of a flat surface. A curved one has none.
    std::optional<Hyperplane<dim>> plane;
    std::vector<Segment> segments;

    /// In 3D, the whole boundary of the surface. Where it ends on a side, a flat one is carried
    /// on past the box, and a curved one is left open.
    std::vector<Segment> outline = {};

    /// For each segment of a flat outline: the ones that meet it at `a` and at `b`.
    std::vector<std::array<int, 2>> neighbours = {};

    bool has_free_end() const
    {
      return std::any_of(segments.begin(), segments.end(),
                         [](const Segment &s) { return !s.is_notch; });
    }
  };

  template <int dim>
  class VoidGeometry;

  /// A *void* is a cavity, by its number, or the air above the ground.
  constexpr int air = -1;

  /// In local coordinates, and in an order that depends on the geometry alone.
  template <int dim>
  struct NetworkGeometry
  {
    std::vector<FractureFacet<dim>> facets;
    std::vector<Front<dim>> fronts;

    /// For each fracture.
    std::vector<bool> is_in_box;

    /// For each fracture: whether a part of it inside the box is long enough to have two faces.
    /// A copy of another fracture has, though the facets are the other's.
    std::vector<bool> has_extent;

    /// For each fracture: whether a part of it lies in a side of the box, and so has no faces.
    std::vector<bool> is_in_side;

    /// For each fracture: the one that stands for its surface. In 3D, facets that share edges
    /// make one surface. Any other fracture stands for itself.
    std::vector<int> surfaces;

    /// Null if all is rock. Facets may run on through a void, where they have no effect.
    std::shared_ptr<const VoidGeometry<dim>> voids;

    /// The voids' facets that touch the box, also within other voids. Each has its void in place of
    /// a fracture.
    const std::vector<FractureFacet<dim>> &walls() const;

    explicit NetworkGeometry(const std::size_t n_fractures)
        : is_in_box(n_fractures), has_extent(n_fractures), is_in_side(n_fractures),
          surfaces(n_fractures)
    {
      std::iota(surfaces.begin(), surfaces.end(), 0);
    }
  };

  /// Refuses a fracture without finite points, and a polygon that is warped or crosses itself.
  template <int dim>
  void check_shapes(const std::vector<Fracture<dim>> &fractures);

  /// The place of each fracture in the order that decides which of two copies counts: the higher
  /// pressure first, then the stiffer and the stronger joint.
  template <int dim>
  std::vector<int> precedence(const std::vector<Fracture<dim>> &fractures);

  /// A fracture's own values, to compare.
  template <int dim>
  auto values_of(const Fracture<dim> &fracture)
  {
    return std::tie(fracture.pressure, fracture.normal_stiffness, fracture.shear_stiffness,
                    fracture.friction_coefficient, fracture.cohesion, fracture.dilation_angle,
                    fracture.residual_friction, fracture.weakening_distance,
                    fracture.maximum_closure, fracture.maximum_dilation, fracture.tensile_strength);
  }

  template <int dim>
  bool comes_before(const dealii::Point<dim> &a, const dealii::Point<dim> &b)
  {
    for (int axis = 0; axis < dim; ++axis)
      if (a[axis] != b[axis])
        return a[axis] < b[axis];
    return false;
  }

  NetworkGeometry<2> prepare(const Grid<2> &grid, const std::vector<Fracture<2>> &traces);
  NetworkGeometry<3> prepare(const Grid<3> &grid, const std::vector<Fracture<3>> &polygons);
} // namespace msxfem
