#pragma once

#include <deal.II/base/point.h>

#include <boost/container/small_vector.hpp>

#include <optional>
#include <vector>

/// Convex sets, and cutting them by planes, for both dimensions.
namespace msxfem
{
  /// A line in 2D, a plane in 3D.
  template <int dim>
  struct Hyperplane
  {
    dealii::Tensor<1, dim> normal;
    double offset;

    double distance(const dealii::Point<dim> &point) const { return normal * point - offset; }
    Hyperplane flipped() const { return {-normal, -offset}; }
  };

  /// A segment (two points) or a convex planar polygon. It is empty if nothing is left of it.
  template <int dim>
  using Facet = boost::container::small_vector<dealii::Point<dim>, dim == 2 ? 2 : 4>;

  /// The part on the plane's negative side. Vertices within `slack` count as lying on the plane.
  template <int dim>
  Facet<dim> clip(const Facet<dim> &facet, const Hyperplane<dim> &plane, double slack = 0);

  /// The part inside a box.
  template <int dim>
  Facet<dim> clip(Facet<dim> facet, const dealii::Point<dim> &lower,
                  const dealii::Point<dim> &upper, double margin);

  /// Length in 2D, area in 3D.
  template <int dim>
  double measure(const Facet<dim> &facet);

  /// Length in 2D; in 3D, area over diameter.
  template <int dim>
  double width(const Facet<dim> &facet);

  /// The mean of the vertices.
  template <int dim>
  dealii::Point<dim> middle(const Facet<dim> &facet);

  /// The planes that stand upright on the facet's edges, with outward normals.
  template <int dim>
  boost::container::small_vector<Hyperplane<dim>, 8> rim(const Facet<dim> &facet,
                                                         const dealii::Tensor<1, dim> &normal);

  /// The point of the segment from `a` to `b` that is nearest to `point`.
  template <int dim>
  inline dealii::Point<dim> nearest_on_segment(const dealii::Point<dim> &a,
                                               const dealii::Point<dim> &b,
                                               const dealii::Point<dim> &point)
  {
    const dealii::Tensor<1, dim> along = b - a;
    const double reach = along * (point - a);
    const double length_squared = along.norm_square();
    return reach <= 0 ? a : reach >= length_squared ? b : a + reach / length_squared * along;
  }

  /// A convex part of a cell that no fracture runs through.
  template <int dim>
  struct Piece
  {
    struct Face
    {
      Facet<dim> facet;

      /// Which of the cell's planes it lies on. The first 2 * dim are the cell's sides.
      int plane;

      /// Whether the piece lies on that plane's negative side.
      bool is_below;
    };

    std::vector<Face> faces;
    dealii::Point<dim> centroid;
    double volume = 0;

    /// While a cell is being cut: the void that it lies in.
    std::optional<int> void_number;

    /// The whole box. Its sides' planes have normals along the positive axes.
    static Piece box(const dealii::Point<dim> &lower, const dealii::Point<dim> &upper);

    /// Cuts off and returns the part on the plane's positive side. The result has no faces, and
    /// this piece stays whole, if either part would be thinner than `slack`.
    Piece split(const Hyperplane<dim> &plane, int plane_number, double slack);

    void compute_volume_and_centroid();
  };
} // namespace msxfem
