#include "io/input/fractures/formats/warped_face.h"

#include "geometry/polygon_check.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace msxfem::input
{
  namespace
  {
    /// As a share of the face's size: what rounding to six digits leaves of a plane.
    constexpr double planar_tolerance = 1e-5;
    constexpr std::size_t max_warped_corners = 1000;

    Corner between(const Corner &from, const Corner &to)
    {
      return {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
    }

    double dot(const Corner &a, const Corner &b)
    {
      return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    }

    /// Twice the vector area.
    Corner area_of(const Corner &a, const Corner &b, const Corner &c)
    {
      const Corner u = between(a, b);
      const Corner v = between(a, c);
      return {u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]};
    }

    /// Of the corners that can be cut off as seen along the normal, the one that leaves the
    /// shortest edge. Turns below `tolerance` count as straight.
    std::optional<std::size_t> best_ear(const std::vector<Corner> &corners, const Corner &normal,
                                        const double tolerance)
    {
      const auto turn = [&](const Corner &a, const Corner &b, const Corner &c)
      { return dot(area_of(a, b, c), normal); };
      const std::size_t n = corners.size();
      std::optional<std::size_t> best;
      double shortest = std::numeric_limits<double>::infinity();
      for (std::size_t i = 0; i < n; ++i)
      {
        const Corner &a = corners[(i + n - 1) % n];
        const Corner &b = corners[i];
        const Corner &c = corners[(i + 1) % n];
        const auto is_inside = [&](const Corner &p)
        {
          return p != a && p != b && p != c &&
                 std::min({turn(a, b, p), turn(b, c, p), turn(c, a, p)}) >= -tolerance;
        };
        const double length = dot(between(a, c), between(a, c));
        if (length < shortest && turn(a, b, c) > tolerance &&
            std::none_of(corners.begin(), corners.end(), is_inside))
        {
          best = i;
          shortest = length;
        }
      }
      return best;
    }
  } // namespace

  std::vector<std::vector<Corner>> planar_parts(std::vector<Corner> corners,
                                                const std::string &place)
  {
    if (corners.size() <= 3)
      return {corners};
    Corner normal = {};
    double size = 0;
    for (std::size_t i = 1; i < corners.size(); ++i)
    {
      normal = between(area_of(corners[0], corners[i], corners[i - 1]), normal);
      const Corner offset = between(corners[0], corners[i]);
      size = std::max(size, std::sqrt(dot(offset, offset)));
    }
    const double area = std::sqrt(dot(normal, normal));
    if (!std::isfinite(area) || area <= 1e-12 * size * size)
      return {corners};
    for (double &component : normal)
      component /= area;

    double warp = 0;
    std::vector<double> projected;
    for (const Corner &corner : corners)
    {
      const Corner offset = between(corners[0], corner);
      const double height = dot(offset, normal);
      warp = std::max(warp, std::abs(height));
      for (int axis = 0; axis < 3; ++axis)
        projected.push_back(offset[axis] - height * normal[axis]);
    }
    if (warp <= planar_tolerance * size)
      return {corners};
    if (corners.size() > max_warped_corners)
      refuse(place, "the face is warped, and has over " + std::to_string(max_warped_corners) +
                        " corners. Export it as triangles.");
    check_polygon(projected, place);

    corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
    if (corners.front() == corners.back())
      corners.pop_back();
    std::vector<std::vector<Corner>> triangles;
    for (std::size_t n = corners.size(); n > 3; --n)
    {
      const std::optional<std::size_t> ear = best_ear(corners, normal, 1e-12 * size * size);
      if (!ear)
        refuse(place, "the face is warped, and folds over itself. Export it as triangles.");
      triangles.push_back({corners[(*ear + n - 1) % n], corners[*ear], corners[(*ear + 1) % n]});
      corners.erase(corners.begin() + *ear);
    }
    triangles.push_back(corners);
    return triangles;
  }
} // namespace msxfem::input
