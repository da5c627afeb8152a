#include <msxfem/geometry/cavity.h>

#include <algorithm>
#include <array>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// The edges of a quarter circle that leaves it by `sagitta`, at most.
    int count_edges(const double radius, const double sagitta, const int least, const int most)
    {
      return std::clamp<double>(std::ceil(numbers::PI / 2 * std::sqrt(radius / (8 * sagitta))),
                                least, most);
    }

    /// The middles of its edges lie on the axes, so that a mirror plane meets it squarely.
    std::vector<Point<2>> regular_polygon(const double radius, const int n)
    {
      const double step = 2 * numbers::PI / n;
      const double corner = radius * std::sqrt(step / std::sin(step));
      std::vector<Point<2>> points;
      points.reserve(n);
      for (int i = 0; i < n; ++i)
        points.emplace_back(corner * std::cos((i + 0.5) * step),
                            corner * std::sin((i + 0.5) * step));
      return points;
    }

    /// The faces of an octahedron, each divided n times along its edges, on the unit sphere.
    std::vector<std::vector<Point<3>>> divided_octahedron(const int n)
    {
      std::vector<std::vector<Point<3>>> triangles;
      for (int octant = 0; octant < 8; ++octant)
      {
        const auto at = [&](const int i, const int j)
        {
          // The sines even out the triangles' sizes.
          const std::array<int, 3> steps = {i, j, n - i - j};
          Point<3> point;
          for (int axis = 0; axis < 3; ++axis)
            point[axis] =
                ((octant >> axis) % 2 == 1 ? -1 : 1) * std::sin(numbers::PI / 2 * steps[axis] / n);
          return point / point.norm();
        };
        for (int i = 0; i < n; ++i)
          for (int j = 0; i + j < n; ++j)
          {
            triangles.push_back({at(i, j), at(i + 1, j), at(i, j + 1)});
            if (i + j + 1 < n)
              triangles.push_back({at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)});
          }
      }
      return triangles;
    }
  } // namespace

  Cavity<2> circle(const Point<2> &centre, const double radius, const double cell_size)
  {
    Cavity<2> cavity{
        {regular_polygon(radius, 4 * count_edges(radius, 0.002 * cell_size, 8, 2500))}};
    for (Point<2> &point : cavity.polygons[0])
      point += centre;
    return cavity;
  }

  Cavity<3> sphere(const Point<3> &centre, const double radius, const double cell_size)
  {
    Cavity<3> cavity{divided_octahedron(count_edges(radius, 0.02 * cell_size, 4, 150))};
    double volume = 0;
    for (const std::vector<Point<3>> &corners : cavity.polygons)
      volume += std::abs(cross_product_3d(corners[0], corners[1]) * corners[2]) / 6;
    const double scale = radius * std::cbrt(4 * numbers::PI / 3 / volume);
    for (std::vector<Point<3>> &corners : cavity.polygons)
      for (Point<3> &point : corners)
        point = centre + scale * point;
    return cavity;
  }

  Cavity<3> cylinder(const Point<3> &from, const Point<3> &to, const double radius,
                     const double cell_size)
  {
    const Tensor<1, 3> axis = (to - from) / from.distance(to);
    Tensor<1, 3> u = cross_product_3d(axis, Point<3>::unit_vector(std::abs(axis[2]) < 0.9 ? 2 : 0));
    u /= u.norm();
    const Tensor<1, 3> v = cross_product_3d(axis, u);
    std::array<std::vector<Point<3>>, 2> ends;
    for (const Point<2> &point :
         regular_polygon(radius, 4 * count_edges(radius, 0.01 * cell_size, 6, 500)))
    {
      ends[0].push_back(from + point[0] * u + point[1] * v);
      ends[1].push_back(to + point[0] * u + point[1] * v);
    }
    Cavity<3> cavity{{ends[0], ends[1]}};
    for (std::size_t i = 0, n = ends[0].size(); i < n; ++i)
      cavity.polygons.push_back(
          {ends[0][i], ends[0][(i + 1) % n], ends[1][(i + 1) % n], ends[1][i]});
    return cavity;
  }
} // namespace msxfem
