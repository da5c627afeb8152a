// Turns planar polygons into convex facets, and finds which of their edges are free fronts.

#include "geometry/grid_walk.h"
#include "geometry/network_geometry.h"

#include <msxfem/base/input_error.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    using Segment = Front<3>::Segment;

    /// Flat, and running anticlockwise round the normal.
    struct Polygon
    {
      std::vector<Point<3>> points;
      Hyperplane<3> plane;

      const Point<3> &at(const std::size_t i) const { return points[i % points.size()]; }

      /// Twice the area of a triangle, positive if it turns left.
      double turn(const Point<3> &a, const Point<3> &b, const Point<3> &c) const
      {
        return cross_product_3d(b - a, c - b) * plane.normal;
      }

      /// Directed clockwise, which makes the front's frame right-handed.
      Segment segment(const Point<3> &from, const Point<3> &to) const
      {
        const Tensor<1, 3> outward = cross_product_3d(to - from, plane.normal);
        return {to, from, outward / outward.norm()};
      }
    };

    /// The polygon in a form that does not depend on its first vertex or direction. It has no
    /// points if it is thinner than the tolerance.
    Polygon flatten(const Grid<3> &grid, const Fracture<3> &fracture, const double tolerance)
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
      Polygon polygon;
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

    /// Clips ears until the rest is convex.
    std::vector<Facet<3>> convex_parts(Polygon rest, const std::string &place)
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
          const auto is_in_ear = [&](const Point<3> &p)
          {
            return p != a && p != b && p != c && rest.turn(a, b, p) >= -roundoff &&
                   rest.turn(b, c, p) >= -roundoff && rest.turn(c, a, p) >= -roundoff;
          };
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

    /// Moves every edge outward, so that fractures which nearly meet cross.
    Facet<3> widened(const Facet<3> &facet, const Tensor<1, 3> &normal, const double margin)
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
        wide = clip(wide, Hyperplane<3>{edges[i].normal, edges[i].offset + margin}, 0.01 * margin);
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

    class FrontFinder
    {
    public:
      FrontFinder(const Grid<3> &grid, const std::vector<FractureFacet<3>> &facets,
                  const std::vector<int> &precedence)
          : grid(grid), corner(grid.node(grid.n_cells)), tolerance(Tolerances(grid).merge),
            facets(facets), precedence(precedence), bins(grid, 8 * facets.size(), 4 * tolerance)
      {
        for (std::size_t i = 0; i < facets.size(); ++i)
          bins.insert(i, facets[i].facet);
      }

      Front<3> front(const Polygon &polygon, const int fracture) const
      {
        Front<3> front{fracture, polygon.plane, {}, {}};
        std::vector<Point<3>> outline;
        const double overhang = 4 * grid.node({1, 1, 1}).norm();
        const std::size_t n = polygon.points.size();
        for (std::size_t i = 0; i < n; ++i)
        {
          const Segment edge = polygon.segment(polygon.at(i), polygon.at(i + 1));
          if (!is_on_side(edge.b, edge.a) || !is_on_side(polygon.at(i + n - 1), edge.b))
            outline.push_back(edge.b);
          if (is_on_side(edge.b, edge.a))
            outline.insert(outline.end(),
                           {edge.b + overhang * edge.ahead, edge.a + overhang * edge.ahead});
          else if (const Facet<3> part = clip(Facet<3>{edge.a, edge.b}, Point<3>(), corner, 0.);
                   !part.empty())
            add_free_parts({part[0], part[1], edge.ahead}, front);
        }
        for (std::size_t i = 0; i < outline.size(); ++i)
          if (const Point<3> &next = outline[(i + 1) % outline.size()];
              outline[i].distance(next) > tolerance)
            front.outline.push_back(polygon.segment(outline[i], next));
        return front;
      }

    private:
      bool is_on_side(const Point<3> &a, const Point<3> &b) const
      {
        for (int axis = 0; axis < 3; ++axis)
          for (const double side : {0., corner[axis]})
            if (std::max(std::abs(a[axis] - side), std::abs(b[axis] - side)) <= tolerance)
              return true;
        return false;
      }

      /// Adds the parts of an edge that do not lie on another fracture.
      void add_free_parts(const Segment &edge, Front<3> &front) const
      {
        const double length = edge.a.distance(edge.b);
        std::vector<std::pair<double, double>> covered = {{length, length}};
        for (const int i : bins.near({edge.a, edge.b}))
        {
          const FractureFacet<3> &other = facets[i];
          if (other.fracture == front.fracture ||
              std::max(std::abs(other.plane.distance(edge.a)),
                       std::abs(other.plane.distance(edge.b))) > tolerance)
            continue;
          // Of two copies one keeps the front, unless the other carries on beyond it.
          const bool is_copy = std::abs(other.plane.normal * front.plane.normal) > 1 - 1e-9 &&
                               precedence[other.fracture] > precedence[front.fracture];
          const Tensor<1, 3> shift = (is_copy ? 4 * tolerance : 0.) * edge.ahead;
          Facet<3> part{edge.a + shift, edge.b + shift};
          for (const Hyperplane<3> &bound : rim(other.facet, other.plane.normal))
            part = clip(part, bound);
          if (!part.empty())
            covered.emplace_back(part[0].distance(edge.a + shift),
                                 part[1].distance(edge.a + shift));
        }
        std::sort(covered.begin(), covered.end());
        double from = 0;
        for (const auto &[begin, end] : covered)
        {
          if (begin - from > 10 * tolerance)
            front.segments.push_back({edge.a + from / length * (edge.b - edge.a),
                                      edge.a + begin / length * (edge.b - edge.a), edge.ahead});
          from = std::max(from, end);
        }
      }

      Grid<3> grid;
      Point<3> corner;
      double tolerance;
      const std::vector<FractureFacet<3>> &facets;
      const std::vector<int> &precedence;
      Bins<3> bins;
    };
  } // namespace

  NetworkGeometry<3> prepare(const Grid<3> &grid, const std::vector<Fracture<3>> &polygons)
  {
    const double tolerance = Tolerances(grid).merge;
    const Point<3> corner = grid.node(grid.n_cells);
    const std::vector<int> place = precedence(polygons);
    std::vector<int> order(place.size());
    for (std::size_t f = 0; f < place.size(); ++f)
      order[place[f]] = f;

    NetworkGeometry<3> network;
    network.is_in_box.resize(polygons.size());
    network.has_extent.resize(polygons.size());
    std::vector<Polygon> flat(polygons.size());
    for (const int f : order)
    {
      flat[f] = flatten(grid, polygons[f], tolerance);
      if (flat[f].points.empty())
      {
        const Point<3> point = grid.to_local(polygons[f].points[0]);
        network.is_in_box[f] = !clip(Facet<3>{point, point}, Point<3>(), corner, 0.).empty();
        continue;
      }
      for (const Facet<3> &part : convex_parts(flat[f], polygons[f].place))
      {
        if (measure<3>(clip(part, Point<3>(), corner, tolerance)) > 0)
          network.is_in_box[f] = true;
        if (width<3>(clip(part, Point<3>(), corner, -tolerance)) > 0.1 * tolerance)
        {
          network.has_extent[f] = true;
          network.facets.push_back(
              {widened(part, flat[f].plane.normal, 2 * tolerance), flat[f].plane, f});
        }
      }
    }

    const FrontFinder finder(grid, network.facets, place);
    for (const int f : order)
      if (network.has_extent[f])
        if (Front<3> front = finder.front(flat[f], f); !front.segments.empty())
          network.fronts.push_back(std::move(front));
    return network;
  }
} // namespace msxfem
