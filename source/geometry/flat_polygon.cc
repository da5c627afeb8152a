#include "geometry/flat_polygon.h"

#include <msxfem/base/input_error.h>

namespace msxfem
{
  using namespace dealii;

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

  std::vector<Facet<3>> convex_parts(FlatPolygon rest, const std::string &place)
  {
    std::vector<Facet<3>> parts;
    while (true)
    {
      const std::size_t n = rest.points.size();
      bool is_convex = true;
      std::size_t ear = n;
      for (std::size_t i = 0; i < n; ++i)
      {
        const Point<3> &a = rest.at(i);
        const Point<3> &b = rest.at(i + 1);
        const Point<3> &c = rest.at(i + 2);
        const double roundoff = 1e-12 * a.distance_square(c);
        is_convex &= rest.turn(a, b, c) >= -roundoff;
        const auto is_in_ear = [&](const Point<3> &p) { return rest.holds(a, b, c, p, roundoff); };
        if (ear == n && rest.turn(a, b, c) > roundoff &&
            std::none_of(rest.points.begin(), rest.points.end(), is_in_ear))
          ear = i;
      }
      if (is_convex)
        break;
      if (ear == n)
        throw InputError(place + ": the polygon crosses itself. List its vertices in order.");
      parts.push_back({rest.at(ear), rest.at(ear + 1), rest.at(ear + 2)});
      rest.points.erase(rest.points.begin() + (ear + 1) % n);
    }
    parts.emplace_back(rest.points.begin(), rest.points.end());
    return parts;
  }

  Facet<3> widened(const Facet<3> &facet, const Tensor<1, 3> &normal, const double margin,
                   const unsigned int kept_edges)
  {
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
    std::vector<int> rest(polygon.points.size());
    std::iota(rest.begin(), rest.end(), 0);
    std::vector<std::array<int, 3>> triangles;
    for (std::size_t i = 0, n_tried = 0; rest.size() > 2; i = (i + 1) % rest.size())
    {
      const std::size_t n = rest.size();
      const std::array<int, 3> ear = {rest[i], rest[(i + 1) % n], rest[(i + 2) % n]};
      const Point<3> &a = polygon.points[ear[0]];
      const Point<3> &b = polygon.points[ear[1]];
      const Point<3> &c = polygon.points[ear[2]];

      // Corners within an edge make ears of no width, so those go last.
      const double margin = (n_tried < n ? 1e-3 : 1e-12) * a.distance_square(c);
      const auto is_in_ear = [&](const int k)
      { return polygon.holds(a, b, c, polygon.points[k], margin); };
      if (n_tried++ < 2 * n && n > 3 &&
          (polygon.turn(a, b, c) <= margin || std::any_of(rest.begin(), rest.end(), is_in_ear)))
        continue;
      triangles.push_back(ear);
      rest.erase(rest.begin() + (i + 1) % n);
      n_tried = 0;
    }
    return triangles;
  }
} // namespace msxfem
