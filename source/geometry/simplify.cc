// Brings a finely triangulated surface down to facets of about the size of a cell.

#include "geometry/surface.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// In cells: the longest edge that is collapsed, and the longest across which facets may lose
    /// their own values.
    constexpr double longest_collapse = 1.5;
    constexpr double longest_blend = 0.4;

    double distance_to_triangle(const Point<3> &point, const std::array<Point<3>, 3> &corners,
                                const Tensor<1, 3> &normal)
    {
      double to_edge = std::numeric_limits<double>::max();
      for (int i = 0; i < 3; ++i)
        if (const Point<3> &a = corners[i], &b = corners[(i + 1) % 3];
            cross_product_3d(b - a, point - a) * normal < 0)
          to_edge = std::min(to_edge, nearest_on_segment(a, b, point).distance(point));
      return to_edge < std::numeric_limits<double>::max() ? to_edge
                                                          : std::abs((point - corners[0]) * normal);
    }

    /// Moves points on to their neighbours, so those that stay lie on the given surface.
    class Simplifier
    {
    public:
      Simplifier(Surface &surface, const std::vector<Fracture<3>> &polygons,
                 std::vector<bool> is_pinned, const double size, const double tolerance)
          : surface(surface), points(surface.points), polygons(polygons),
            is_pinned(std::move(is_pinned)), size(size), tolerance(tolerance), fans(points.size()),
            errors(points.size()), normals(points.size())
      {
        for (std::size_t t = 0; t < surface.triangles.size(); ++t)
          for (const int corner : surface.triangles[t].corners)
          {
            fans[corner].push_back(t);
            normals[corner] += surface.area_of(surface.triangles[t].corners);
          }
        for (Tensor<1, 3> &normal : normals)
          normal /= std::max(normal.norm(), 1e-300);
      }

      /// Short edges go first, and of those the ones that change least, which spares the corners.
      void run()
      {
        for (int level = 12; level >= 0; --level)
          for (const double strictness : {1e-3, 0.1, 1., 1.})
            for (std::size_t point = 0; point < points.size(); ++point)
              try_to_remove(point, longest_collapse * size * std::pow(1.5, -level), strictness);
        auto &triangles = surface.triangles;
        triangles.erase(std::remove_if(triangles.begin(), triangles.end(),
                                       [](const Surface::Triangle &triangle)
                                       { return triangle.fracture < 0; }),
                        triangles.end());
      }

    private:
      struct Neighbour
      {
        int point;
        int n_triangles;
        int fracture;
        /// Whether the edge to it lies between facets with different values.
        bool is_seam;
      };
      using Ring = boost::container::small_vector<Neighbour, 16>;
      using Points = boost::container::small_vector<int, 8>;

      Ring ring_of(const int point) const
      {
        Ring ring;
        for (const int t : fans[point])
          for (const int corner : surface.triangles[t].corners)
          {
            const int fracture = surface.triangles[t].fracture;
            const auto known = std::find_if(ring.begin(), ring.end(),
                                            [&](const Neighbour &n) { return n.point == corner; });
            if (known != ring.end())
            {
              ++known->n_triangles;
              known->is_seam =
                  values_of(polygons[fracture]) != values_of(polygons[known->fracture]);
            }
            else if (corner != point)
              ring.push_back({corner, 1, fracture, false});
          }
        return ring;
      }

      bool has_edge_below(const int point, const double length) const
      {
        for (const int t : fans[point])
          for (const int corner : surface.triangles[t].corners)
            if (corner != point && points[corner].distance_square(points[point]) < length * length)
              return true;
        return false;
      }

      void try_to_remove(const int a, const double limit, const double strictness)
      {
        if (!has_edge_below(a, limit))
          return;
        Ring ring = ring_of(a);
        Points boundary;
        Points seams;
        for (const Neighbour &neighbour : ring)
          if (neighbour.n_triangles > 2)
            return;
          else if (neighbour.n_triangles == 1)
            boundary.push_back(neighbour.point);
          else if (neighbour.is_seam)
            seams.push_back(neighbour.point);
        if (boundary.size() > 2)
          return;

        // A point on the boundary or on a plain seam moves along it.
        const bool blends = !seams.empty() && (seams.size() != 2 || !boundary.empty());
        const Points &line = blends || !boundary.empty() ? boundary : seams;
        const auto length_to = [&](const Neighbour &n)
        { return points[n.point].distance(points[a]); };
        std::stable_sort(ring.begin(), ring.end(),
                         [&](const Neighbour &m, const Neighbour &n)
                         { return length_to(m) < length_to(n); });
        for (const Neighbour &neighbour : ring)
        {
          const int b = neighbour.point;
          const double length = length_to(neighbour);
          if (length >= limit || (blends && length > longest_blend * size))
            return;
          if (line.size() == 2 && b != line[0] && b != line[1])
            continue;
          double error = error_of(a, b, limit);
          if (line.size() == 2)
            error =
                std::max(error, 2 * nearest_on_segment(points[line[0]], points[line[1]], points[a])
                                        .distance(points[a]));
          const double allowed =
              is_pinned[a] ? tolerance
                           : size * std::clamp(0.01 * std::pow(size / length, 2), 0.01, 0.25);
          // A corner gets time to take in its neighbours before it may be cut.
          const bool must_wait =
              !line.empty() && 3 * length > limit && limit < longest_collapse * size;
          if (error <= std::min(strictness, must_wait ? 0.02 : 1) * allowed &&
              errors[a] + error <= allowed && keeps_topology(ring, neighbour, a))
            return collapse(a, b, error);
        }
      }

      /// How far the surface moves if a goes to b. Infinite if a triangle would tilt, or
      /// become a needle.
      double error_of(const int a, const int b, const double limit) const
      {
        const auto longest_square = [&](const std::array<int, 3> &c)
        {
          return std::max({points[c[0]].distance_square(points[c[1]]),
                           points[c[1]].distance_square(points[c[2]]),
                           points[c[2]].distance_square(points[c[0]])});
        };
        double least_quality = 0.1;
        double least_cosine = 0.97;
        for (const int t : fans[a])
        {
          const Tensor<1, 3> area = surface.area_of(surface.triangles[t].corners);
          if (area.norm() > 0)
            least_cosine = std::min(least_cosine, area * normals[a] / area.norm() - 1e-9);
          least_quality = std::min(least_quality, 0.9 * area.norm() /
                                                      longest_square(surface.triangles[t].corners));
        }
        std::optional<double> nearest;
        double furthest = 0;
        for (const int t : fans[a])
        {
          const std::array<int, 3> &before = surface.triangles[t].corners;
          if (std::find(before.begin(), before.end(), b) != before.end())
            continue;
          std::array<int, 3> after = before;
          std::replace(after.begin(), after.end(), a, b);
          const Tensor<1, 3> area = surface.area_of(after);
          const double longest = longest_square(after);
          if (!(area * normals[a] > std::max(least_cosine, 0.3) * area.norm()) ||
              area.norm() < least_quality * longest ||
              longest > std::max(9 * limit * limit, 1.5 * longest_square(before)))
            return std::numeric_limits<double>::infinity();
          const Tensor<1, 3> normal = area / area.norm();
          const double distance = distance_to_triangle(
              points[a], {points[after[0]], points[after[1]], points[after[2]]}, normal);
          nearest = std::min(distance, nearest.value_or(distance));
          furthest = std::max(furthest, std::abs((points[a] - points[b]) * normal));
        }
        return is_pinned[a] ? furthest : nearest.value_or(0);
      }

      /// The two may share no neighbours but the tips of the triangles between them, and no point
      /// may lose its last triangle.
      bool keeps_topology(const Ring &ring, const Neighbour &target, const int a) const
      {
        int n_shared = 0;
        for (const Neighbour &other : ring_of(target.point))
          if (std::any_of(ring.begin(), ring.end(),
                          [&](const Neighbour &n) { return n.point == other.point; }))
          {
            if (fans[other.point].size() == 1)
              return false;
            ++n_shared;
          }
        return n_shared == target.n_triangles &&
               int(fans[a].size() + fans[target.point].size()) > 2 * target.n_triangles;
      }

      void collapse(const int a, const int b, const double error)
      {
        for (const int t : std::exchange(fans[a], {}))
        {
          std::array<int, 3> &corners = surface.triangles[t].corners;
          if (std::find(corners.begin(), corners.end(), b) == corners.end())
          {
            std::replace(corners.begin(), corners.end(), a, b);
            fans[b].push_back(t);
            continue;
          }
          surface.triangles[t].fracture = -1;
          for (const int corner : corners)
            fans[corner].erase(std::remove(fans[corner].begin(), fans[corner].end(), t),
                               fans[corner].end());
        }
        errors[b] = std::max(errors[b], errors[a] + error);
        is_pinned[b] = is_pinned[b] || is_pinned[a];
      }

      Surface &surface;
      const std::vector<Point<3>> &points;
      const std::vector<Fracture<3>> &polygons;
      std::vector<bool> is_pinned;
      double size;
      double tolerance;

      /// For each point: its triangles, how far they have moved, and the given normal there.
      std::vector<Points> fans;
      std::vector<double> errors;
      std::vector<Tensor<1, 3>> normals;
    };
  } // namespace

  bool is_finer_than(const Surface &surface, const double cell_size)
  {
    return std::count_if(surface.triangles.begin(), surface.triangles.end(),
                         [&](const Surface::Triangle &triangle) {
                           return surface.area_of(triangle.corners).norm() < cell_size * cell_size;
                         }) >= 16;
  }

  void simplify(Surface &surface, const std::vector<Fracture<3>> &polygons,
                std::vector<bool> is_pinned, const double cell_size, const double tolerance)
  {
    Assert(is_pinned.size() >= surface.points.size(), ExcInternalError());
    Assert(cell_size > 0, ExcInternalError());
    // A surface that spans few cells keeps its shape all the same.
    double area = 0;
    for (const Surface::Triangle &triangle : surface.triangles)
      area += surface.area_of(triangle.corners).norm() / 2;
    Simplifier(surface, polygons, std::move(is_pinned), std::min(cell_size, std::sqrt(area) / 4),
               tolerance)
        .run();
  }
} // namespace msxfem
