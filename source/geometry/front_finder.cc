#include "geometry/front_finder.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    using Segment = Front<3>::Segment;

    /// Joins the edges that carry straight on, so that the front does not depend on the facets.
    std::vector<Segment> straightened(const std::vector<Segment> &loop,
                                      const std::vector<Fracture<3>> &polygons,
                                      const double tolerance)
    {
      std::vector<Segment> result;
      for (std::size_t first = 0, last = 0; first < loop.size(); first = ++last)
      {
        const auto reaches = [&](const Segment &edge)
        {
          return values_of(polygons[edge.fracture]) == values_of(polygons[loop[first].fracture]) &&
                 std::all_of(&loop[first], &edge,
                             [&](const Segment &passed) {
                               return nearest_on_segment(loop[first].b, edge.a, passed.a)
                                          .distance(passed.a) <= tolerance;
                             });
        };
        while (last + 1 < loop.size() && reaches(loop[last + 1]))
          ++last;
        result.push_back(
            front_segment(loop[first].b, loop[last].a, loop[first].normal, loop[first].fracture));
      }
      return result;
    }

    bool makes_notch(const Segment &edge, const FractureFacet<3> &other, const double tolerance)
    {
      Tensor<1, 3> away = cross_product_3d(other.plane.normal, edge.b - edge.a);
      away /= std::copysign(away.norm(), -(away * edge.ahead));
      return -(away * edge.ahead) > widest_notch &&
             std::all_of(other.facet.begin(), other.facet.end(),
                         [&](const Point<3> &corner)
                         { return (corner - edge.a) * away > -4 * tolerance; });
    }
  } // namespace

  Segment front_segment(const Point<3> &from, const Point<3> &to, const Tensor<1, 3> &normal,
                        const int fracture)
  {
    const Tensor<1, 3> outward = cross_product_3d(to - from, normal);
    return {to, from, outward / outward.norm(), normal, fracture};
  }

  bool lies_in_side(const Grid<3> &grid, const Facet<3> &facet)
  {
    const double tolerance = Tolerances(grid).merge;
    for (int axis = 0; axis < 3; ++axis)
      for (const double side : {0., grid.node(grid.n_cells)[axis]})
        if (std::all_of(facet.begin(), facet.end(),
                        [&](const Point<3> &point)
                        { return std::abs(point[axis] - side) <= tolerance; }))
          return true;
    return false;
  }

  FrontFinder::FrontFinder(const Grid<3> &grid, const std::vector<FractureFacet<3>> &facets,
                           const std::vector<int> &owners)
      : grid(grid), tolerance(Tolerances(grid).merge), facets(facets), owners(owners),
        bins(grid, 8 * facets.size(), 4 * tolerance)
  {
    for (std::size_t i = 0; i < facets.size(); ++i)
      bins.insert(i, facets[i].facet);
  }

  Front<3> FrontFinder::front(const Surface &surface, const int number,
                              const std::vector<Fracture<3>> &polygons) const
  {
    Front<3> front{surface.fractures[0], surface.plane, {}};
    for (const std::vector<Surface::Edge> &edges : surface.boundary())
    {
      std::vector<Segment> loop;
      loop.reserve(edges.size());
      for (const auto &[from, to, normal, fracture] : edges)
        loop.push_back(front_segment(surface.points[from], surface.points[to], normal, fracture));
      if (surface.plane && !surface.triangles.empty())
        loop = straightened(loop, polygons, 0.5 * tolerance);
      if (surface.plane)
        add_flat_outline(loop, front);
      for (Segment edge : loop)
      {
        if (lies_in_side(grid, {edge.a, edge.b}))
          continue;
        if (!surface.plane)
          front.outline.push_back(edge);
        const Facet<3> part =
            clip(Facet<3>{edge.a, edge.b}, Point<3>(), grid.node(grid.n_cells), 0.);
        if (part.empty())
          continue;
        std::tie(edge.a, edge.b) = std::pair(part[0], part[1]);
        add_free_parts(edge, number, front);
      }
    }
    return front;
  }

  void FrontFinder::add_flat_outline(const std::vector<Segment> &loop, Front<3> &front) const
  {
    const auto is_on_side = [&](const Segment &edge) {
      return lies_in_side(grid, {edge.a, edge.b});
    };
    const double overhang = 4 * grid.node({1, 1, 1}).norm();
    std::vector<Point<3>> corners;
    for (std::size_t i = 0; i < loop.size(); ++i)
    {
      const Segment &edge = loop[i];
      if (!is_on_side(edge) || !is_on_side(loop[(i + loop.size() - 1) % loop.size()]))
        corners.push_back(edge.b);
      if (is_on_side(edge))
        corners.insert(corners.end(),
                       {edge.b + overhang * edge.ahead, edge.a + overhang * edge.ahead});
    }

    const int first = front.outline.size();
    for (std::size_t i = 0; i < corners.size(); ++i)
      if (const Point<3> &next = corners[(i + 1) % corners.size()];
          corners[i].distance(next) > tolerance)
        front.outline.push_back(
            front_segment(corners[i], next, front.plane->normal, front.fracture));
    for (int i = 0, n = front.outline.size() - first; i < n; ++i)
      front.neighbours.push_back({first + (i + 1) % n, first + (i + n - 1) % n});
  }

  std::vector<FrontFinder::Cover> FrontFinder::covers(const Segment &edge, const int number) const
  {
    std::vector<Cover> result;
    for (const int i : bins.near({edge.a, edge.b}))
    {
      const FractureFacet<3> &other = facets[i];
      if (owners[i] == number || std::max(std::abs(other.plane.distance(edge.a)),
                                          std::abs(other.plane.distance(edge.b))) > tolerance)
        continue;

      // Of two copies one keeps the front, unless the other carries on beyond it.
      const bool is_copy =
          std::abs(other.plane.normal * edge.normal) > 1 - 1e-9 && owners[i] > number;
      const Tensor<1, 3> shift = (is_copy ? 4 * tolerance : 0.) * edge.ahead;
      Facet<3> part{edge.a + shift, edge.b + shift};
      for (const Hyperplane<3> &bound : rim(other.facet, other.plane.normal))
        part = clip(part, bound, 0.1 * tolerance);
      if (!part.empty())
        result.push_back({part[0].distance(edge.a + shift), part[1].distance(edge.a + shift), i,
                          owners[i] > number && !is_copy && makes_notch(edge, other, tolerance)});
    }
    return result;
  }

  void FrontFinder::add_free_parts(const Segment &edge, const int number, Front<3> &front) const
  {
    const double length = edge.a.distance(edge.b);
    const std::vector<Cover> covered = covers(edge, number);
    std::vector<double> stops = {0, length};
    for (const Cover &cover : covered)
      stops.insert(stops.end(), {cover.begin, cover.end});
    std::sort(stops.begin(), stops.end());
    stops.erase(std::unique(stops.begin(), stops.end()), stops.end());

    // Each stretch is free (0), a notch (1), or covered (2).
    const auto kind_after = [&](const std::size_t i)
    {
      int kind = 0;
      for (const Cover &cover : covered)
        if (cover.begin <= stops[i] && cover.end >= stops[i + 1])
          kind = std::max(kind, cover.is_notch ? 1 : 2);
      return kind;
    };
    for (std::size_t first = 0, end = 1; end < stops.size(); first = end++)
    {
      const int kind = kind_after(first);
      while (end + 1 < stops.size() && kind_after(end) == kind)
        ++end;
      if (kind < 2 && stops[end] - stops[first] > 10 * tolerance)
        front.segments.push_back({edge.a + stops[first] / length * (edge.b - edge.a),
                                  edge.a + stops[end] / length * (edge.b - edge.a), edge.ahead,
                                  edge.normal, edge.fracture, kind == 1});
    }
  }
} // namespace msxfem
