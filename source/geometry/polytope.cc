#include "geometry/polytope.h"

#include <algorithm>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// The convex facet on a plane whose vertices are among the points.
    Facet<2> span(const std::vector<Point<2>> &points, const Tensor<1, 2> &normal, double)
    {
      Assert(!points.empty(), ExcInternalError());
      const Tensor<1, 2> along = cross_product_2d(normal);
      const auto [first, last] =
          std::minmax_element(points.begin(), points.end(),
                              [&](const auto &a, const auto &b) { return along * (b - a) > 0; });
      return {*first, *last};
    }

    Facet<3> span(std::vector<Point<3>> points, const Tensor<1, 3> &normal, const double resolution)
    {
      // Andrew's monotone chain, along a direction that no grid line follows.
      const Tensor<1, 3> along = cross_product_3d(normal, Tensor<1, 3>({0.3719, 0.5903, 0.7164}));
      const Tensor<1, 3> direction =
          along.norm() > 0.1 ? along : cross_product_3d(normal, Tensor<1, 3>({0.8, -0.6, 0}));
      std::sort(points.begin(), points.end(),
                [&](const Point<3> &a, const Point<3> &b)
                { return direction * a < direction * b; });
      Facet<3> hull;
      for (int half = 0; half < 2; ++half)
      {
        const std::size_t start = hull.size();
        for (const Point<3> &point : points)
        {
          if (hull.size() > start && hull.back().distance(point) <= resolution)
            continue;
          while (hull.size() >= start + 2 &&
                 cross_product_3d(hull.back() - hull[hull.size() - 2], point - hull.back()) *
                         normal <=
                     0)
            hull.pop_back();
          hull.push_back(point);
        }
        hull.pop_back();
        std::reverse(points.begin(), points.end());
      }
      return hull;
    }
  } // namespace

  template <int dim>
  Facet<dim> clip(const Facet<dim> &facet, const Hyperplane<dim> &plane, const double slack)
  {
    boost::container::small_vector<double, 16> distances;
    bool any_below = false;
    bool any_above = false;
    for (const Point<dim> &vertex : facet)
    {
      const double distance = plane.distance(vertex);
      distances.push_back(std::abs(distance) <= slack ? 0 : distance);
      any_below |= distances.back() < 0;
      any_above |= distances.back() > 0;
    }
    if (!any_above)
      return facet;
    Facet<dim> kept;
    if (!any_below)
      return kept;
    const std::size_t n = facet.size();
    for (std::size_t i = 0; i < n; ++i)
    {
      if (distances[i] <= 0)
        kept.push_back(facet[i]);
      const std::size_t next = (i + 1) % n;
      if ((n > 2 || i == 0) && distances[i] * distances[next] < 0)
      {
        // Start from the nearer end: the other may be very far away.
        const bool from_here = std::abs(distances[i]) < std::abs(distances[next]);
        const std::size_t a = from_here ? i : next;
        const std::size_t b = from_here ? next : i;
        kept.push_back(facet[a] +
                       distances[a] / (distances[a] - distances[b]) * (facet[b] - facet[a]));
      }
    }
    return kept;
  }

  template <int dim>
  Facet<dim> clip(Facet<dim> facet, const Point<dim> &lower, const Point<dim> &upper,
                  const double margin)
  {
    for (int axis = 0; axis < dim && !facet.empty(); ++axis)
    {
      const Tensor<1, dim> normal = Point<dim>::unit_vector(axis);
      facet = clip(facet, Hyperplane<dim>{normal, upper[axis] + margin});
      facet = clip(facet, Hyperplane<dim>{-normal, margin - lower[axis]});
    }
    return facet;
  }

  template <int dim>
  double measure(const Facet<dim> &facet)
  {
    if (facet.size() < dim)
      return 0;
    if constexpr (dim == 2)
      return facet[0].distance(facet[1]);
    else
    {
      Tensor<1, 3> area;
      for (std::size_t i = 2; i < facet.size(); ++i)
        area += cross_product_3d(facet[i - 1] - facet[0], facet[i] - facet[0]);
      return area.norm() / 2;
    }
  }

  template <int dim>
  double width(const Facet<dim> &facet)
  {
    const double size = measure(facet);
    if (dim == 2 || size == 0)
      return size;
    double diameter_squared = 0;
    for (std::size_t i = 0; i < facet.size(); ++i)
      for (std::size_t j = 0; j < i; ++j)
        diameter_squared = std::max(diameter_squared, facet[i].distance_square(facet[j]));
    return size / std::sqrt(diameter_squared);
  }

  template <int dim>
  Point<dim> middle(const Facet<dim> &facet)
  {
    Point<dim> sum;
    for (const Point<dim> &vertex : facet)
      sum += vertex;
    return sum / double(facet.size());
  }

  template <int dim>
  boost::container::small_vector<Hyperplane<dim>, 8> rim(const Facet<dim> &facet,
                                                         const Tensor<1, dim> &normal)
  {
    boost::container::small_vector<Hyperplane<dim>, 8> planes;
    const Point<dim> centre = middle(facet);
    for (std::size_t i = 0; i < facet.size(); ++i)
    {
      Tensor<1, dim> outward;
      if constexpr (dim == 2)
        outward = (i == 0 ? 1. : -1.) * cross_product_2d(normal);
      else
      {
        outward = cross_product_3d(facet[(i + 1) % facet.size()] - facet[i], normal);
        if (outward.norm_square() == 0)
          continue;
        outward /= std::copysign(outward.norm(), outward * (facet[i] - centre));
      }
      // A very short edge has no reliable direction. Resting each plane on the outermost vertex
      // keeps it from cutting into the facet.
      double offset = outward * facet[i];
      for (const Point<dim> &vertex : facet)
        offset = std::max(offset, outward * vertex);
      planes.push_back({outward, offset});
    }
    return planes;
  }

  template <int dim>
  Piece<dim> Piece<dim>::box(const Point<dim> &lower, const Point<dim> &upper)
  {
    Piece piece;
    piece.faces.resize(2 * dim);
    for (int side = 0; side < 2 * dim; ++side)
    {
      const int axis = side / 2;
      Face &face = piece.faces[side];
      face.plane = side;
      face.is_below = side % 2 == 1;
      for (int i = 0; i < (1 << (dim - 1)); ++i)
      {
        const int corner = i ^ (i >> 1); // Gray code: round the face
        Point<dim> vertex;
        vertex[axis] = (face.is_below ? upper : lower)[axis];
        for (int k = 1; k < dim; ++k)
          vertex[(axis + k) % dim] = ((corner >> (k - 1)) & 1 ? upper : lower)[(axis + k) % dim];
        face.facet.push_back(vertex);
      }
    }
    piece.centroid = (lower + upper) / 2;
    piece.volume = 1;
    for (int axis = 0; axis < dim; ++axis)
      piece.volume *= upper[axis] - lower[axis];
    return piece;
  }

  template <int dim>
  Piece<dim> Piece<dim>::split(const Hyperplane<dim> &plane, const int plane_number,
                               const double slack)
  {
    double lowest = 0;
    double highest = 0;
    for (const Face &face : faces)
      for (const Point<dim> &vertex : face.facet)
      {
        lowest = std::min(lowest, plane.distance(vertex));
        highest = std::max(highest, plane.distance(vertex));
      }
    Piece above;
    if (lowest >= -slack || highest <= slack)
      return above;

    // Each side's faces, and their vertices on the plane.
    std::vector<Face> below;
    const std::array<std::vector<Face> *, 2> kept = {&below, &above.faces};
    std::array<boost::container::small_vector<Point<dim>, 16>, 2> rims;
    std::vector<const Face *> flat;
    const auto is_on_plane = [&](const Point<dim> &vertex)
    { return std::abs(plane.distance(vertex)) <= slack; };
    for (std::vector<Face> *list : kept)
      list->reserve(faces.size() + 1);
    for (const Face &face : faces)
    {
      if (std::all_of(face.facet.begin(), face.facet.end(), is_on_plane))
      {
        flat.push_back(&face);
        continue;
      }
      std::array<Facet<dim>, 2> parts = {clip(face.facet, plane, slack),
                                         clip(face.facet, plane.flipped(), slack)};

      // A corner of the face that lies within the slack must not go to both sides.
      Facet<dim> &upper = parts[1];
      for (std::size_t i = upper.size(); i-- > 0 && !parts[0].empty() && upper.size() > 3;)
        if (is_on_plane(upper[i]) && is_on_plane(upper[(i + 1) % upper.size()]) &&
            is_on_plane(upper[(i + upper.size() - 1) % upper.size()]))
          upper.erase(upper.begin() + i);
      for (int side = 0; side < 2; ++side)
        if (!parts[side].empty())
        {
          std::copy_if(parts[side].begin(), parts[side].end(), std::back_inserter(rims[side]),
                       is_on_plane);
          kept[side]->push_back({std::move(parts[side]), face.plane, face.is_below});
        }
    }

    // Where the plane grazes a face, only one side reaches some of those vertices. The cut leaves
    // them out, and a face that lies within the slack goes to that side.
    const auto reaches = [&](const int side, const Point<dim> &vertex)
    { return std::find(rims[side].begin(), rims[side].end(), vertex) != rims[side].end(); };
    for (const Face *face : flat)
      for (int side = 0; side < 2; ++side)
        if (std::any_of(face->facet.begin(), face->facet.end(),
                        [&](const Point<dim> &vertex) { return !reaches(1 - side, vertex); }))
        {
          kept[side]->push_back(*face);
          rims[side].insert(rims[side].end(), face->facet.begin(), face->facet.end());
          break;
        }
    std::vector<Point<dim>> on_plane;
    std::copy_if(rims[0].begin(), rims[0].end(), std::back_inserter(on_plane),
                 [&](const Point<dim> &vertex) { return reaches(1, vertex); });
    const Facet<dim> cap =
        on_plane.empty() ? Facet<dim>() : span(on_plane, plane.normal, 1e-3 * slack);
    if (cap.size() >= dim)
    {
      below.push_back({cap, plane_number, true});
      above.faces.push_back({cap, plane_number, false});
    }
    faces = std::move(below);
    return above;
  }

  template <int dim>
  void Piece<dim>::compute_volume_and_centroid()
  {
    Point<dim> apex;
    for (const Face &face : faces)
      apex += middle(face.facet) / double(faces.size());
    volume = 0;
    Tensor<1, dim> moment;
    for (const Face &face : faces)
      for (std::size_t i = dim - 1; i < face.facet.size(); ++i)
      {
        Tensor<2, dim> edges;
        edges[0] = face.facet[0] - apex;
        for (int k = 1; k < dim; ++k)
          edges[k] = face.facet[i + 1 - k] - apex;
        const double part = std::abs(determinant(edges)) / (dim == 2 ? 2 : 6);
        volume += part;
        for (int k = 0; k < dim; ++k)
          moment += part / (dim + 1) * edges[k];
      }
    centroid = volume > 0 ? apex + moment / volume : apex;
  }

#define INSTANTIATE(dim)                                                                           \
  template Facet<dim> clip(const Facet<dim> &, const Hyperplane<dim> &, double);                   \
  template Facet<dim> clip(Facet<dim>, const Point<dim> &, const Point<dim> &, double);            \
  template double measure<dim>(const Facet<dim> &);                                                \
  template double width<dim>(const Facet<dim> &);                                                  \
  template Point<dim> middle<dim>(const Facet<dim> &);                                             \
  template boost::container::small_vector<Hyperplane<dim>, 8> rim(const Facet<dim> &,              \
                                                                  const Tensor<1, dim> &);         \
  template struct Piece<dim>;
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
