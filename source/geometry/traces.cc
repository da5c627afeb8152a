// Turns polylines into segments that meet exactly where the map meant them to meet.

#include "geometry/grid_walk.h"
#include "geometry/network_geometry.h"

#include <numeric>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    struct Edge
    {
      int a;
      int b;
      int fracture;
    };

    class TraceGraph
    {
    public:
      explicit TraceGraph(const Grid<2> &grid)
          : grid(grid), corner(grid.node(grid.n_cells)), tolerance(Tolerances(grid).merge)
      {
      }

      /// Adds the part of a segment that is in the box, and says whether there is one.
      bool add(Point<2> a, Point<2> b, const int fracture)
      {
        if (comes_before(b, a))
          std::swap(a, b);
        const Facet<2> part = clip(Facet<2>{onto_sides(a), onto_sides(b)}, Point<2>(), corner, 0.);
        if (part.empty())
          return false;
        const int n = points.size();
        edges.push_back({n, n + 1, fracture});
        points.push_back(onto_sides(part[0]));
        points.push_back(onto_sides(part[1]));
        return true;
      }

      /// Moves each point to the first one within the tolerance, in an order that puts the box's
      /// sides first. Unlike a transitive merge, this cannot shrink a finely digitised trace.
      void merge_points()
      {
        std::vector<int> order(points.size());
        std::iota(order.begin(), order.end(), 0);
        std::sort(order.begin(), order.end(),
                  [&](const int i, const int j)
                  {
                    const bool on_side = sides(points[i]) != 0;
                    return on_side != (sides(points[j]) != 0) ? on_side
                                                              : comes_before(points[i], points[j]);
                  });
        std::vector<Point<2>> merged;
        std::vector<int> target(points.size());
        Bins<2> bins(grid, points.size(), tolerance);
        for (const int i : order)
        {
          const Facet<2> spot{points[i], points[i]};
          const std::vector<int> near = bins.near(spot);
          const auto found =
              std::find_if(near.begin(), near.end(),
                           [&](const int j) { return merged[j].distance(points[i]) <= tolerance; });
          target[i] = found == near.end() ? merged.size() : *found;
          if (found == near.end())
          {
            bins.insert(target[i], spot);
            merged.push_back(points[i]);
          }
        }
        points = std::move(merged);
        for (Edge &edge : edges)
          edge = {target[edge.a], target[edge.b], edge.fracture};
      }

      bool is_in_side(const Edge &edge) const
      {
        return (sides(points[edge.a]) & sides(points[edge.b])) != 0;
      }

      /// Drops what has no length or runs along the box.
      void remove_faceless()
      {
        const auto is_faceless = [&](const Edge &edge)
        { return edge.a == edge.b || is_in_side(edge); };
        edges.erase(std::remove_if(edges.begin(), edges.end(), is_faceless), edges.end());
      }

      /// Leads each edge through the points that it passes within the tolerance. Abutments then
      /// share a point, and overlaps become equal edges. Says whether anything changed.
      bool split_at_points()
      {
        Bins<2> bins(grid, points.size(), tolerance);
        const std::vector<int> degree = degrees();
        for (std::size_t i = 0; i < points.size(); ++i)
          if (degree[i] > 0)
            bins.insert(i, {points[i], points[i]});
        std::vector<Edge> parts;
        for (const Edge &edge : edges)
        {
          const Point<2> &a = points[edge.a];
          const Point<2> &b = points[edge.b];
          std::vector<std::pair<double, int>> stops;
          for (const int i : bins.near({a, b}))
            if (const Point<2> foot = nearest_on_segment(a, b, points[i]);
                foot != a && foot != b && foot.distance(points[i]) <= tolerance)
              stops.emplace_back(foot.distance(a), i);
          std::sort(stops.begin(), stops.end());
          int from = edge.a;
          for (const auto &stop : stops)
            parts.push_back({std::exchange(from, stop.second), stop.second, edge.fracture});
          parts.push_back({from, edge.b, edge.fracture});
        }
        const bool changed = parts.size() > edges.size();
        edges = std::move(parts);
        return changed;
      }

      void remove_copies(const std::vector<int> &precedence)
      {
        for (Edge &edge : edges)
          if (edge.a > edge.b)
            std::swap(edge.a, edge.b);
        const auto key = [&](const Edge &edge)
        { return std::tie(edge.a, edge.b, precedence[edge.fracture]); };
        std::sort(edges.begin(), edges.end(),
                  [&](const Edge &e, const Edge &f) { return key(e) < key(f); });
        const auto same = [](const Edge &e, const Edge &f) { return e.a == f.a && e.b == f.b; };
        edges.erase(std::unique(edges.begin(), edges.end(), same), edges.end());
      }

      void list_facets_and_tips(NetworkGeometry<2> &network) const
      {
        const std::vector<int> degree = degrees();
        const auto plane = [](const Point<2> &point, const Tensor<1, 2> &along)
        {
          const Tensor<1, 2> normal = -cross_product_2d(along);
          return Hyperplane<2>{normal, normal * point};
        };
        for (const Edge &edge : edges)
        {
          const Point<2> &a = points[edge.a];
          const Point<2> &b = points[edge.b];
          const Tensor<1, 2> along = (b - a) / a.distance(b);
          network.facets.push_back({{a, b}, plane(a, along), edge.fracture});
          if (degree[edge.a] == 1 && sides(a) == 0)
            network.fronts.push_back({edge.fracture,
                                      plane(a, -along),
                                      {{a, a, -along, plane(a, -along).normal, edge.fracture}}});
          if (degree[edge.b] == 1 && sides(b) == 0)
            network.fronts.push_back({edge.fracture,
                                      plane(b, along),
                                      {{b, b, along, plane(b, along).normal, edge.fracture}}});
        }
      }

      /// The points whose edges all lie within less than a right angle.
      void list_notches(NetworkGeometry<2> &network) const
      {
        std::vector<std::vector<std::pair<Tensor<1, 2>, int>>> arms(points.size());
        for (const Edge &edge : edges)
          for (const auto &[from, to] : {std::pair(edge.a, edge.b), std::pair(edge.b, edge.a)})
            arms[from].emplace_back((points[to] - points[from]) / points[to].distance(points[from]),
                                    edge.fracture);
        // Two sets of functions at all but the same point are too alike for the solver.
        const double reach = 0.01 * grid.smallest_spacing();
        Bins<2> bins(grid, points.size(), reach);
        for (std::size_t k = 0; k < network.fronts.size(); ++k)
          bins.insert(k, {network.fronts[k].segments[0].a, network.fronts[k].segments[0].a});
        for (std::size_t i = 0; i < points.size(); ++i)
        {
          double cosine = 2;
          Tensor<1, 2> ahead;
          for (std::size_t j = 1; j < arms[i].size(); ++j)
            for (std::size_t k = 0; k < j; ++k)
              if (const Tensor<1, 2> &a = arms[i][j].first, &b = arms[i][k].first; a * b < cosine)
                std::tie(cosine, ahead) = std::pair(a * b, -(a + b));
          if (arms[i].size() < 2 || cosine < widest_notch || sides(points[i]) != 0)
            continue;
          const std::vector<int> near = bins.near({points[i], points[i]});
          if (std::any_of(near.begin(), near.end(),
                          [&](const int k)
                          { return network.fronts[k].segments[0].a.distance(points[i]) < reach; }))
            continue;
          bins.insert(network.fronts.size(), {points[i], points[i]});
          ahead /= ahead.norm();
          const Tensor<1, 2> normal = -cross_product_2d(ahead);
          const int fracture = arms[i][0].second;
          network.fronts.push_back({fracture,
                                    Hyperplane<2>{normal, normal * points[i]},
                                    {{points[i], points[i], ahead, normal, fracture, true}}});
        }
      }

      std::vector<Edge> edges;

    private:
      Point<2> onto_sides(Point<2> point) const
      {
        for (int axis = 0; axis < 2; ++axis)
          for (const double side : {0., corner[axis]})
            if (std::abs(point[axis] - side) <= tolerance)
              point[axis] = side;
        return point;
      }

      /// One bit for each side that the point lies on.
      unsigned int sides(const Point<2> &point) const
      {
        unsigned int bits = 0;
        for (int axis = 0; axis < 2; ++axis)
          bits = 4 * bits + (point[axis] == 0 ? 1 : 0) + (point[axis] == corner[axis] ? 2 : 0);
        return bits;
      }

      std::vector<int> degrees() const
      {
        std::vector<int> degree(points.size());
        for (const Edge &edge : edges)
        {
          ++degree[edge.a];
          ++degree[edge.b];
        }
        return degree;
      }

      Grid<2> grid;
      Point<2> corner;
      double tolerance;
      std::vector<Point<2>> points;
    };
  } // namespace

  NetworkGeometry<2> prepare(const Grid<2> &grid, const std::vector<Fracture<2>> &traces)
  {
    NetworkGeometry<2> network(traces.size());
    TraceGraph graph(grid);
    for (std::size_t f = 0; f < traces.size(); ++f)
    {
      const std::vector<Point<2>> &points = traces[f].points;
      for (std::size_t i = points.size() > 1 ? 1 : 0; i < points.size(); ++i)
        if (graph.add(grid.to_local(points[i > 0 ? i - 1 : 0]), grid.to_local(points[i]), f))
          network.is_in_box[f] = true;
    }
    graph.merge_points();
    for (const Edge &edge : graph.edges)
      if (edge.a != edge.b && graph.is_in_side(edge))
        network.is_in_side[edge.fracture] = true;
    graph.remove_faceless();
    for (const Edge &edge : graph.edges)
      network.has_extent[edge.fracture] = true;

    // A split moves an edge a little, which can bring it near another point.
    const std::vector<int> order = precedence(traces);
    graph.remove_copies(order);
    for (int pass = 0; pass < 3 && graph.split_at_points(); ++pass)
    {
      graph.remove_faceless();
      graph.remove_copies(order);
    }
    graph.list_facets_and_tips(network);
    graph.list_notches(network);
    return network;
  }
} // namespace msxfem
