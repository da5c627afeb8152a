#include "geometry/voids/shells.h"

#include "geometry/polygon_check.h"
#include "geometry/surface.h"

#include <msxfem/base/input_error.h>

#include <sstream>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    [[noreturn]] void refuse_flat(const std::string &place, const int dim)
    {
      throw InputError(place + ": the cavity encloses nothing. " +
                       (dim == 2 ? "An outline needs three or more points that are not in line."
                                 : "Give the polygons of a closed surface."));
    }

    /// A box round a cavity, so that polygons are joined wherever they lie.
    Grid<3> hull_of(const Cavity<3> &cavity, const double cell_size)
    {
      Grid<3> hull{cavity.polygons[0][0], cavity.polygons[0][0], {}};
      for (const std::vector<Point<3>> &polygon : cavity.polygons)
        for (const Point<3> &point : polygon)
          for (int axis = 0; axis < 3; ++axis)
          {
            hull.lower[axis] = std::min(hull.lower[axis], point[axis] - cell_size);
            hull.upper[axis] = std::max(hull.upper[axis], point[axis] + cell_size);
          }
      for (int axis = 0; axis < 3; ++axis)
        hull.n_cells[axis] = std::min((hull.upper[axis] - hull.lower[axis]) / cell_size, 1e9);
      return hull;
    }

    /// A few small facets cost little, and merging them would shrink the cavity.
    bool has_many_specks(const Surface &surface, const double cell_size)
    {
      const auto is_speck = [&](const Surface::Triangle &triangle)
      {
        const auto [a, b, c] = triangle.corners;
        const std::vector<Point<3>> &points = surface.points;
        return points[a].distance(points[b]) + points[b].distance(points[c]) +
                   points[c].distance(points[a]) <
               0.8 * cell_size;
      };
      return std::count_if(surface.triangles.begin(), surface.triangles.end(), is_speck) > 300;
    }

    void check_closed(const Surface &surface, const Grid<3> &hull, const std::string &place)
    {
      const std::vector<std::vector<Surface::Edge>> loops = surface.boundary();
      if (loops.empty())
        return;
      std::ostringstream message;
      message.precision(10);
      message << place << ": the cavity's surface is not closed. No polygon joins the edge from ("
              << hull.to_user(surface.points[loops[0][0].from]) << ") to ("
              << hull.to_user(surface.points[loops[0][0].to])
              << "). Close it, also outside the box, and leave out any inner walls.";
      throw InputError(message.str());
    }
  } // namespace

  Shell<2> thinned_line(const std::vector<Point<2>> &points, const double tolerance)
  {
    // Douglas and Peucker's method. On a staircase or a zigzag it would peel off one point at a
    // time, so beyond some depth a stretch is halved.
    constexpr std::size_t max_depth = 50;
    Shell<2> segments;
    std::vector<std::array<std::size_t, 3>> open = {{0, points.size() - 1, 0}};
    while (!open.empty())
    {
      const auto [first, last, depth] = open.back();
      open.pop_back();
      std::pair<double, std::size_t> furthest(0, first);
      for (std::size_t i = first + 1; i < last; ++i)
        furthest = std::max(
            furthest,
            {nearest_on_segment(points[first], points[last], points[i]).distance(points[i]), i});
      const std::size_t split = depth < max_depth ? furthest.second : (first + last) / 2;
      if (furthest.first > tolerance)
        open.insert(open.end(), {{split, last, depth + 1}, {first, split, depth + 1}});
      else if (points[first] != points[last])
        segments.push_back({points[first], points[last]});
    }
    return segments;
  }

  std::vector<Shell<2>> shells_of(const Grid<2> &grid, const Cavity<2> &cavity)
  {
    std::vector<Shell<2>> shells;
    for (const std::vector<Point<2>> &outline : cavity.polygons)
    {
      std::vector<Point<2>> points;
      std::vector<double> coordinates;
      for (const Point<2> &point : outline)
      {
        points.push_back(grid.to_local(point));
        coordinates.insert(coordinates.end(), {points.back()[0], points.back()[1], 0});
      }
      check_polygon(coordinates, cavity.place);
      points.push_back(points[0]);
      double area = 0;
      double length = 0;
      for (std::size_t i = 1; i < points.size(); ++i)
      {
        area += cross_product_2d(points[i - 1] - points[0]) * (points[i] - points[0]) / 2;
        length += points[i].distance(points[i - 1]);
      }
      if (std::abs(area) <= Tolerances(grid).touch * length)
        refuse_flat(cavity.place, 2);
      shells.push_back(
          thinned_line(points, 1e-3 * std::min(grid.smallest_spacing(), std::abs(area) / length)));
    }
    return shells;
  }

  std::vector<Shell<3>> shells_of(const Grid<3> &grid, const Cavity<3> &cavity)
  {
    const double size = grid.smallest_spacing();
    std::vector<Fracture<3>> polygons;
    polygons.reserve(cavity.polygons.size());
    for (const std::vector<Point<3>> &points : cavity.polygons)
      polygons.push_back({points, "", cavity.place});
    check_shapes(polygons);

    const Grid<3> hull = hull_of(cavity, size);
    std::vector<Shell<3>> shells;
    for (Surface &surface : join_polygons(hull, polygons, Folds::any))
    {
      if (surface.points.empty())
        continue;
      check_closed(surface, hull, cavity.place);

      if (has_many_specks(surface, size))
        simplify(surface, polygons, std::vector<bool>(surface.points.size()), size / 2, 0);
      Shell<3> &shell = shells.emplace_back();
      for (const Surface::Triangle &triangle : surface.triangles)
      {
        Facet<3> &facet = shell.emplace_back();
        for (const int corner : triangle.corners)
          facet.push_back(surface.points[corner] + (hull.lower - grid.lower));
      }
    }
    if (shells.empty())
      refuse_flat(cavity.place, 3);
    return shells;
  }
} // namespace msxfem
