#include "geometry/flat_polygon.h"

#include <msxfem/base/input_error.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// The corners that are left of a polygon while its ears are clipped. Ear i is the triangle of
    /// three corners in a row, from the i-th on. Margins are shares of the square of its base.
    class EarClipper
    {
    public:
      explicit EarClipper(const FlatPolygon &polygon)
          : rest(polygon.points.size()), polygon(polygon)
      {
        std::iota(rest.begin(), rest.end(), 0);
      }

      bool turns_right(const std::size_t i, const double margin) const
      {
        return polygon.turn(at(i), at(i + 1), at(i + 2)) <
               -margin * at(i).distance_square(at(i + 2));
      }

      /// Whether it turns left, and holds no other corner.
      bool can_clip(const std::size_t i, const double margin) const
      {
        const Point<3> &a = at(i);
        const Point<3> &b = at(i + 1);
        const Point<3> &c = at(i + 2);
        const double least = margin * a.distance_square(c);
        return polygon.turn(a, b, c) > least &&
               std::none_of(rest.begin(), rest.end(),
                            [&](const int k)
                            { return polygon.holds(a, b, c, polygon.points[k], least); });
      }

      std::array<int, 3> clip(const std::size_t i)
      {
        const std::size_t n = rest.size();
        Assert(n >= 3 && i < n, ExcInternalError());
        const std::array<int, 3> ear = {rest[i], rest[(i + 1) % n], rest[(i + 2) % n]};
        rest.erase(rest.begin() + (i + 1) % n);
        return ear;
      }

      const Point<3> &at(const std::size_t i) const
      {
        return polygon.points[rest[i % rest.size()]];
      }

      std::vector<int> rest;

    private:
      const FlatPolygon &polygon;
    };
  } // namespace

  FlatPolygon flatten(const Grid<3> &grid, const Fracture<3> &fracture, const double tolerance)
  {
    std::vector<Point<3>> given;
    for (const Point<3> &point : fracture.points)
      if (given.empty() || given.back() != grid.to_local(point))
        given.push_back(grid.to_local(point));
    if (given.size() > 1 && given.front() == given.back())
      given.pop_back();
    std::rotate(given.begin(), std::min_element(given.begin(), given.end(), comes_before<3>),
                given.end());
    if (given.size() > 2 && comes_before(given.back(), given[1]))
      std::reverse(given.begin() + 1, given.end());

    Tensor<1, 3> area;
    Tensor<1, 3> mean;
    double perimeter = 0;
    for (std::size_t i = 0; i < given.size(); ++i)
    {
      const Point<3> &next = given[(i + 1) % given.size()];
      area += cross_product_3d(given[i] - given[0], next - given[0]) / 2;
      mean += (given[i] - given[0]) / double(given.size());
      perimeter += given[i].distance(next);
    }
    FlatPolygon polygon;
    if (area.norm() <= tolerance * perimeter)
      return polygon;
    polygon.plane.normal = area / area.norm();
    polygon.plane.offset = polygon.plane.normal * (given[0] + mean);
    for (const Point<3> &point : given)
      polygon.points.push_back(point - polygon.plane.distance(point) * polygon.plane.normal);

    // Repeated points, points within an edge, and spikes of no width.
    for (std::size_t i = 0, n_kept = 0; polygon.points.size() > 3 && n_kept < given.size(); ++i)
    {
      const Point<3> &a = polygon.at(i);
      const Point<3> &c = polygon.at(i + 2);
      ++n_kept;
      if (std::abs(polygon.turn(a, polygon.at(i + 1), c)) <= 0.1 * tolerance * a.distance(c))
      {
        polygon.points.erase(polygon.points.begin() + (i + 1) % polygon.points.size());
        n_kept = 0;
      }
    }
    return polygon;
  }

  std::vector<Facet<3>> convex_parts(const FlatPolygon &polygon, const std::string &place)
  {
    constexpr double roundoff = 1e-12;
    EarClipper ears(polygon);
    const auto is_convex = [&]
    {
      for (std::size_t i = 0; i < ears.rest.size(); ++i)
        if (ears.turns_right(i, roundoff))
          return false;
      return true;
    };
    std::vector<Facet<3>> parts;
    while (!is_convex())
    {
      std::size_t i = 0;
      while (!ears.can_clip(i, roundoff))
        if (++i == ears.rest.size())
          throw InputError(place + ": the polygon crosses itself. List its vertices in order.");
      parts.push_back({ears.at(i), ears.at(i + 1), ears.at(i + 2)});
      ears.clip(i);
    }
    Facet<3> &last = parts.emplace_back();
    for (const int corner : ears.rest)
      last.push_back(polygon.points[corner]);
    return parts;
  }

  Facet<3> widened(const Facet<3> &facet, const Tensor<1, 3> &normal, const double margin,
                   const unsigned int kept_edges)
  {
    Assert(!facet.empty(), ExcInternalError());
    const Point<3> centre = middle(facet);
    double radius = 0;
    for (const Point<3> &vertex : facet)
      radius = std::max(radius, vertex.distance(centre) + 3 * margin);
    const Tensor<1, 3> u = (facet[0] - centre) / facet[0].distance(centre);
    const Tensor<1, 3> v = cross_product_3d(normal, u);
    Facet<3> wide{centre + radius * (u + v), centre + radius * (v - u), centre - radius * (u + v),
                  centre + radius * (u - v)};
    const auto edges = rim(facet, normal);
    for (std::size_t i = 0; i < edges.size(); ++i)
    {
      const bool is_kept = i < 3 && ((kept_edges >> i) & 1) != 0;
      wide = clip(wide, Hyperplane<3>{edges[i].normal, edges[i].offset + (is_kept ? 0 : margin)},
                  is_kept ? 0 : 0.01 * margin);
      // A sharp corner would otherwise grow far more than the margin.
      const Hyperplane<3> &next = edges[(i + 1) % edges.size()];
      if (const Tensor<1, 3> between = edges[i].normal + next.normal; between.norm() < 1)
      {
        const Tensor<1, 3> bevel = between / between.norm();
        wide = clip(wide, Hyperplane<3>{bevel, bevel * facet[(i + 1) % facet.size()] + margin},
                    0.01 * margin);
      }
    }
    return wide;
  }

  std::vector<std::array<int, 3>> triangulate(const FlatPolygon &polygon)
  {
    EarClipper ears(polygon);
    std::vector<std::array<int, 3>> triangles;
    for (std::size_t i = 0, n_tried = 0; ears.rest.size() > 2; i = (i + 1) % ears.rest.size())
    {
      // Corners within an edge make ears of no width, so those go last.
      const std::size_t n = ears.rest.size();
      const double margin = n_tried < n ? 1e-3 : 1e-12;
      if (n_tried++ < 2 * n && n > 3 && !ears.can_clip(i, margin))
        continue;
      triangles.push_back(ears.clip(i));
      n_tried = 0;
    }
    return triangles;
  }
} // namespace msxfem
