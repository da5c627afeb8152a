#include "geometry/network_geometry.h"
#include "geometry/polygon_check.h"
#include "geometry/precedence.h"
#include "geometry/voids/void_geometry.h"

#include <msxfem/base/input_error.h>

#include <algorithm>
#include <numeric>
#include <sstream>

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  std::vector<int> precedence(const std::vector<Fracture<dim>> &fractures)
  {
    const Precedence<dim> rule(fractures);
    std::vector<int> order(fractures.size());
    std::iota(order.begin(), order.end(), 0);

    // Contact takes its means along each trace, so the list's order must not decide which of two
    // that start together gets the stretch that they share.
    const auto sorted_points = [&](const int f)
    {
      std::vector<Point<dim>> points = fractures[f].points;
      std::sort(points.begin(), points.end(), comes_before<dim>);
      return points;
    };
    std::stable_sort(order.begin(), order.end(),
                     [&](const int a, const int b)
                     {
                       if (rule.is_before(a, b) || rule.is_before(b, a))
                         return rule.is_before(a, b);
                       const auto first = sorted_points(a);
                       const auto second = sorted_points(b);
                       return std::lexicographical_compare(first.begin(), first.end(),
                                                           second.begin(), second.end(),
                                                           comes_before<dim>);
                     });
    std::vector<int> place(order.size());
    for (std::size_t i = 0; i < order.size(); ++i)
      place[order[i]] = i;
    return place;
  }

  template <int dim>
  void check_shapes(const std::vector<Fracture<dim>> &fractures)
  {
    for (const Fracture<dim> &fracture : fractures)
    {
      const auto is_finite = [](const Point<dim> &point) { return std::isfinite(point.square()); };
      if (fracture.points.empty() ||
          !std::all_of(fracture.points.begin(), fracture.points.end(), is_finite))
        throw InputError(fracture.place + ": a fracture needs points with finite coordinates.");
      if (dim == 3)
      {
        std::vector<double> coordinates;
        for (const Point<dim> &point : fracture.points)
          for (int axis = 0; axis < dim; ++axis)
            coordinates.push_back(point[axis]);
        check_polygon(coordinates, fracture.place);
      }
    }
  }

  template <int dim>
  FractureNetwork<dim>::FractureNetwork(const Grid<dim> &grid, std::vector<Fracture<dim>> fractures)
      : FractureNetwork(grid, std::move(fractures), {})
  {
  }

  template <int dim>
  FractureNetwork<dim>::FractureNetwork(const Grid<dim> &grid, std::vector<Fracture<dim>> fractures,
                                        Voids<dim> voids)
      : fine_grid(grid), given(std::move(fractures))
  {
    for (int axis = 0; axis < dim; ++axis)
      if (grid.n_cells[axis] < 1 || !(grid.upper[axis] > grid.lower[axis]))
        throw InputError("Mesh: the box needs a cell in each direction, and its Upper corner must "
                         "lie above its Lower corner.");
    for (std::size_t i = 0; i < voids.cavities.size(); ++i)
      if (voids.cavities[i].place.empty())
        voids.cavities[i].place = "cavity " + std::to_string(i + 1);
    given_voids = std::make_shared<const Voids<dim>>(std::move(voids));
    prepare_fractures(given_voids->empty()
                          ? nullptr
                          : std::make_shared<const VoidGeometry<dim>>(grid, *given_voids));
  }

  template <int dim>
  FractureNetwork<dim>
  FractureNetwork<dim>::with_fractures(std::vector<Fracture<dim>> fractures) const
  {
    FractureNetwork other = *this;
    other.given = std::move(fractures);
    other.prepare_fractures(prepared->voids);
    return other;
  }

  template <int dim>
  bool FractureNetwork<dim>::has_rock_at(const Point<dim> &point) const
  {
    return !prepared->voids || prepared->voids->has_rock_at(fine_grid.to_local(point));
  }

  template <int dim>
  void
  FractureNetwork<dim>::prepare_fractures(const std::shared_ptr<const VoidGeometry<dim>> &walls)
  {
    const Grid<dim> &grid = fine_grid;
    for (std::size_t i = 0; i < given.size(); ++i)
      if (given[i].place.empty())
        given[i].place = "fracture " + std::to_string(i + 1);
    check_shapes(given);

    NetworkGeometry<dim> geometry = prepare(grid, given);
    geometry.voids = walls;
    if (walls)
      walls->end_fractures(geometry);
    prepared = std::make_shared<const NetworkGeometry<dim>>(std::move(geometry));
    if (!given.empty() && n_in_box() == 0)
    {
      std::ostringstream message;
      message.precision(10);
      message << "Fractures: all " << given.size() << " lie outside the box from (" << grid.lower
              << ") to (" << grid.upper << "). The first (" << given[0].place << ") starts at ("
              << given[0].points[0] << "). Give Mesh/Lower corner and Mesh/Upper corner in the "
              << "map's coordinates, or leave them out.";
      throw InputError(message.str());
    }
  }

  template <int dim>
  unsigned int FractureNetwork<dim>::n_in_box() const
  {
    return std::count(prepared->is_in_box.begin(), prepared->is_in_box.end(), true);
  }

  template std::vector<int> precedence(const std::vector<Fracture<2>> &);
  template void check_shapes(const std::vector<Fracture<2>> &);
  template void check_shapes(const std::vector<Fracture<3>> &);
  template class FractureNetwork<2>;
  template class FractureNetwork<3>;
} // namespace msxfem
