// Takes coarse facets that sample a smooth surface for that surface.

#include "base/dense.h"
#include "geometry/front_finder.h"

#include <map>
#include <set>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// Cosines: a fold of 18 degrees is meant, and facets within a degree are one panel.
    constexpr double gentlest_crease = 0.951;
    constexpr double same_panel = 0.99985;

    /// What a fit may leave of the neighbours' heights. A lone fold leaves 0.22.
    constexpr double largest_misfit = 0.15;

    /// In cells: how far an edge may stay from the smooth surface.
    constexpr double largest_bulge = 0.005;

    using Ends = std::pair<int, int>;

    Tensor<1, 3> unit(const Tensor<1, 3> &vector)
    {
      return vector / std::max(vector.norm(), 1e-300);
    }

    /// The normal at the origin of the quadric through it that fits the points, if one does. It is
    /// exact on a sphere, also where all points lie to one side.
    std::optional<Tensor<1, 3>> fit_normal(const std::vector<Tensor<1, 3>> &points,
                                           Tensor<1, 3> normal)
    {
      double misfit = 0;
      double height = 0;
      for (int pass = 0; pass < 4; ++pass)
      {
        const Tensor<1, 3> u = unit(cross_product_3d(normal, points[0]));
        const Tensor<1, 3> v = cross_product_3d(normal, u);
        Dense terms(points.size(), 5);
        Dense heights(points.size(), 1);
        for (int i = 0; i < terms.n_rows; ++i)
        {
          const Tensor<1, 3> p = points[i] / points[0].norm();
          const double x = p * u;
          const double y = p * v;
          const std::array row = {x, y, p.norm_square(), x * x - y * y, x * y};
          for (int k = 0; k < 5; ++k)
            terms(i, k) = row[k] / p.norm_square();
          heights(i, 0) = p * normal / p.norm_square();
        }
        Dense gram = product("TN", terms, terms);
        gram.add_to_diagonal(1e-12);
        const Dense factor = cholesky(gram);
        Dense fit = product("TN", terms, heights);
        solve_triangular(factor, false, fit);
        solve_triangular(factor, true, fit);
        normal = unit(normal - fit(0, 0) * u - fit(1, 0) * v);
        height = product("TN", heights, heights)(0, 0);
        add_product(heights, -1, "NN", terms, fit);
        misfit = product("TN", heights, heights)(0, 0);
      }
      return misfit <= largest_misfit * largest_misfit * height ? std::optional(normal)
                                                                : std::nullopt;
    }

    class Subdivider
    {
    public:
      Subdivider(Surface &surface, const Grid<3> &grid, const std::vector<bool> &is_pinned)
          : surface(surface), points(surface.points), grid(grid), size(grid.smallest_spacing()),
            fans(points.size()), is_on_boundary(points.size()), is_held(is_pinned),
            normals(points.size())
      {
        for (int t = 0; t < int(surface.triangles.size()); ++t)
        {
          for (const int corner : surface.triangles[t].corners)
            fans[corner].push_back(t);
          enter(t);
        }
        std::set<int> ends_of_long_edges;
        for (const auto &[ends, triangles] : edges)
          for (const int end : {ends.first, ends.second})
          {
            if (triangles.size() == 1)
              is_on_boundary[end] = true;
            else if (triangles.size() > 2 ||
                     normal_of(triangles[0]) * normal_of(triangles[1]) < gentlest_crease)
              is_held[end] = true;
            if (length_of(ends) > size)
              ends_of_long_edges.insert(end);
          }
        for (const int point : ends_of_long_edges)
          if (!is_held[point])
            normals[point] = smooth_normal(point);
      }

      /// The longest edge goes first, which keeps the triangles in shape.
      void run()
      {
        for (const auto &edge : edges)
          offer(edge.first);
        while (!queue.empty())
          split(queue.extract(queue.begin()).value().second);
      }

    private:
      Tensor<1, 3> normal_of(const int t) const
      {
        return unit(surface.area_of(surface.triangles[t].corners));
      }

      double length_of(const Ends &ends) const
      {
        return points[ends.first].distance(points[ends.second]);
      }

      Ends edge_of(const int t, const int i) const
      {
        const std::array<int, 3> &corners = surface.triangles[t].corners;
        return std::minmax(corners[i], corners[(i + 1) % 3]);
      }

      void enter(const int t)
      {
        for (int i = 0; i < 3; ++i)
          edges[edge_of(t, i)].push_back(t);
      }

      void leave(const int t)
      {
        for (int i = 0; i < 3; ++i)
        {
          auto &list = edges[edge_of(t, i)];
          list.erase(std::find(list.begin(), list.end(), t));
        }
      }

      /// Empty unless three panels or more round the point agree on one curvature.
      std::optional<Tensor<1, 3>> smooth_normal(const int point) const
      {
        std::set<int> near = {point};
        std::vector<Tensor<1, 3>> panels;
        for (int ring = 0; ring < (is_on_boundary[point] ? 3 : 2); ++ring)
          for (const int from : std::set<int>(near))
            for (const int t : fans[from])
            {
              const Tensor<1, 3> normal = normal_of(t);
              const auto is_within = [&](const double cosine)
              {
                return std::any_of(panels.begin(), panels.end(),
                                   [&](const auto &panel) { return panel * normal > cosine; });
              };
              if (is_held[from] && !is_within(gentlest_crease))
                continue;
              if (!is_within(same_panel))
                panels.push_back(normal);
              near.insert(surface.triangles[t].corners.begin(), surface.triangles[t].corners.end());
            }
        if (panels.size() < 3 || near.size() < 8)
          return {};
        std::vector<Tensor<1, 3>> offsets;
        for (const int other : near)
          if (other != point)
            offsets.push_back(points[other] - points[point]);
        return fit_normal(offsets, panels[0]);
      }

      /// From the middle of an edge to that of the arc which has its ends' normals.
      Tensor<1, 3> bulge_of(const Ends &ends) const
      {
        const auto &[a, b] = ends;
        if (!normals[a] || !normals[b])
          return {};
        const Tensor<1, 3> normal = unit(*normals[a] + *normals[b]);
        const double rise = (*normals[b] - *normals[a]) * (points[b] - points[a]) / 8;
        if (edges.at(ends).size() > 1)
          return rise * normal;

        // The boundary stays in a side that it lies in, and neither enters the box nor leaves it.
        const double tolerance = Tolerances(grid).merge;
        Tensor<1, 3> direction = normal;
        for (int axis = 0; axis < 3; ++axis)
          for (const int end : {0, 1})
          {
            const double side = end * grid.node(grid.n_cells)[axis];
            const double from = (1 - 2 * end) * (points[a][axis] - side);
            const double to = (1 - 2 * end) * (points[b][axis] - side);
            if (std::max(std::abs(from), std::abs(to)) <= tolerance)
              direction[axis] = 0;
            else if (std::min(from, to) < -tolerance || (from + to) / 2 < 2 * std::abs(rise))
              return {};
          }
        return direction * normal > 0.25 ? rise / (direction * normal) * direction : Tensor<1, 3>();
      }

      void offer(const Ends &ends)
      {
        const Facet<3> edge{points[ends.first], points[ends.second]};
        if (length_of(ends) > size / 2 && bulge_of(ends).norm() > largest_bulge * size &&
            !clip(edge, Point<3>(), grid.node(grid.n_cells), length_of(ends)).empty())
          queue.emplace(-length_of(ends), ends);
      }

      void split(const Ends ends)
      {
        Assert(normals[ends.first] && normals[ends.second],
               ExcMessage("Only a smooth edge has a bulge."));
        const auto [a, b] = ends;
        const int middle = points.size();
        const Point<3> point = (points[a] + points[b]) / 2 + bulge_of(ends);
        points.push_back(point);
        normals.emplace_back(unit(*normals[a] + *normals[b]));
        std::set<int> neighbours;
        for (const int t : std::vector(edges.at(ends)))
        {
          leave(t);
          Surface::Triangle half = surface.triangles[t];
          neighbours.insert(half.corners.begin(), half.corners.end());
          std::array<int, 3> &corners = surface.triangles[t].corners;
          std::replace(corners.begin(), corners.end(), a, middle);
          std::replace(half.corners.begin(), half.corners.end(), b, middle);
          surface.triangles.push_back(half);
          enter(t);
          enter(surface.triangles.size() - 1);
        }
        for (const int other : neighbours)
          offer({other, middle});
      }

      Surface &surface;
      std::vector<Point<3>> &points;
      const Grid<3> &grid;
      double size;
      std::map<Ends, std::vector<int>> edges;
      std::set<std::pair<double, Ends>> queue;

      /// For each given point. One that is held lies on a crease or at an abutment.
      std::vector<std::vector<int>> fans;
      std::vector<bool> is_on_boundary;
      std::vector<bool> is_held;

      /// For each point at which the surface is smooth.
      std::vector<std::optional<Tensor<1, 3>>> normals;
    };
  } // namespace

  bool is_coarser_than(const Surface &surface, const double cell_size)
  {
    if (surface.plane)
      return false;
    for (const Surface::Triangle &triangle : surface.triangles)
      for (int i = 0; i < 3; ++i)
        if (surface.points[triangle.corners[i]].distance(
                surface.points[triangle.corners[(i + 1) % 3]]) > cell_size)
          return true;
    return false;
  }

  void subdivide(Surface &surface, const Grid<3> &grid, const std::vector<bool> &is_pinned)
  {
    AssertDimension(is_pinned.size(), surface.points.size());
    Subdivider(surface, grid, is_pinned).run();
  }
} // namespace msxfem
