#include "geometry/voids/void_geometry.h"

#include "geometry/grid_walk.h"
#include "geometry/voids/shells.h"

#include <msxfem/base/input_error.h>

#include <sstream>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// Whether the facet passes below the point. Facets that share a corner or an edge decide
    /// alike, so a closed shell is met an even number of times from outside.
    bool passes_below(const Facet<2> &facet, const Point<2> &point)
    {
      const Point<2> &a = facet[0];
      const Point<2> &b = facet[1];
      return (a[0] > point[0]) != (b[0] > point[0]) &&
             a[1] + (point[0] - a[0]) / (b[0] - a[0]) * (b[1] - a[1]) < point[1];
    }

    bool passes_below(const Facet<3> &facet, const Point<3> &point)
    {
      // In the upright plane through the point, the facet is a segment.
      Facet<2> section;
      for (int i = 0; i < 3; ++i)
      {
        const auto [a, b] = std::minmax(facet[i], facet[(i + 1) % 3], comes_before<3>);
        if ((a[0] > point[0]) == (b[0] > point[0]))
          continue;
        const Point<3> crossing = a + (point[0] - a[0]) / (b[0] - a[0]) * (b - a);
        section.emplace_back(crossing[1], crossing[2]);
      }
      return !section.empty() && passes_below(section, {point[1], point[2]});
    }

    template <int dim>
    Tensor<1, dim> normal_of(const Facet<dim> &facet)
    {
      if constexpr (dim == 2)
        return cross_product_2d(facet[1] - facet[0]);
      else
        return cross_product_3d(facet[1] - facet[0], facet[2] - facet[0]);
    }

    template <int dim>
    void check_points(const Cavity<dim> &cavity)
    {
      const auto is_sound = [](const std::vector<Point<dim>> &points)
      {
        return points.size() >= 3 &&
               std::all_of(points.begin(), points.end(),
                           [](const Point<dim> &point) { return std::isfinite(point.square()); });
      };
      if (cavity.polygons.empty() ||
          !std::all_of(cavity.polygons.begin(), cavity.polygons.end(), is_sound))
        throw InputError(cavity.place + ": a cavity needs closed polygons, each of three or more "
                                        "points with finite coordinates.");
    }

    /// In local coordinates. A level far outside the box is brought nearer, to keep the digits.
    template <int dim>
    std::function<double(Point<dim>)> local_level(const Grid<dim> &grid, const Voids<dim> &voids)
    {
      return [grid, given = voids.ground_level](Point<dim> point)
      {
        point[dim - 1] = 0;
        const double value = given(grid.to_user(point));
        if (!std::isfinite(value))
        {
          std::ostringstream message;
          message << "Mesh/Ground level is not finite above (" << grid.to_user(point) << ").";
          throw InputError(message.str());
        }
        const double far = 100 * grid.lower.distance(grid.upper);
        return std::clamp(value - grid.lower[dim - 1], -far, far);
      };
    }
  } // namespace

  template <int dim>
  VoidGeometry<dim>::VoidGeometry(const Grid<dim> &grid, const Voids<dim> &voids)
      : grid(grid), reach((dim == 2 ? 0.05 : 0.1) * grid.smallest_spacing()), columns(grid)
  {
    columns.n_cells[dim - 1] = 1;
    parts_in_columns.resize(columns.cells().size());
    if (voids.ground_level)
    {
      level = local_level(grid, voids);
      add_shell(ground_shell(grid, level), air);
    }
    for (std::size_t i = 0; i < voids.cavities.size(); ++i)
    {
      check_points(voids.cavities[i]);
      for (const Shell<dim> &shell : shells_of(grid, voids.cavities[i]))
        add_shell(shell, i);
    }
  }

  template <int dim>
  void VoidGeometry<dim>::add_shell(const std::vector<Facet<dim>> &shell, const int owner)
  {
    const Tolerances tolerances(grid);
    for (const Facet<dim> &facet : shell)
    {
      Facet<dim> shadow = facet;
      for (Point<dim> &point : shadow)
        point[dim - 1] = 0;
      for_each_cell_near(
          columns, columns.cells(), shadow, tolerances.touch,
          [&](const Index<dim> &column)
          { parts_in_columns[columns.cells().position(column)].push_back(parts.size()); });
      parts.push_back({facet, int(owners.size())});
      if (width<dim>(facet) < 1e-3 * tolerances.on_plane ||
          clip(facet, Point<dim>(), grid.node(grid.n_cells), tolerances.touch).empty())
        continue;
      const Tensor<1, dim> normal = normal_of<dim>(facet) / normal_of<dim>(facet).norm();
      walls.push_back({facet, {normal, normal * facet[0]}, owner});
    }
    owners.push_back(owner);
  }

  template <int dim>
  std::optional<int> VoidGeometry<dim>::at(const Point<dim> &point) const
  {
    const std::vector<int> &list =
        parts_in_columns[columns.cells().position(columns.cell_at(point))];
    bool is_inside = false;
    for (std::size_t i = 0; i < list.size(); ++i)
    {
      const auto &[facet, shell] = parts[list[i]];
      is_inside = is_inside != passes_below(facet, point);
      if (is_inside && (i + 1 == list.size() || parts[list[i + 1]].shell != shell))
        return owners[shell];
    }
    return {};
  }

  template <int dim>
  bool VoidGeometry<dim>::has_rock_at(const Point<dim> &point) const
  {
    const auto is_rock_at = [&](Point<dim> near)
    {
      for (int axis = 0; axis < dim; ++axis)
        near[axis] = std::clamp(near[axis], 0., grid.node(grid.n_cells)[axis]);
      return !at(near);
    };
    for (const Index<dim> &step : IndexBox<dim>{}.grown(1, 2))
    {
      Point<dim> near = point;
      for (int axis = 0; axis < dim; ++axis)
        near[axis] += step[axis] * reach;
      if (is_rock_at(near))
        return true;
    }

    // The facets of the ground cut a crest off.
    Point<dim> below = point;
    below[dim - 1] -= grid.spacing(dim - 1) / 2;
    return at(point) == air && point[dim - 1] <= level(point) + reach && is_rock_at(below);
  }

  template <int dim>
  const std::vector<FractureFacet<dim>> &NetworkGeometry<dim>::walls() const
  {
    static const std::vector<FractureFacet<dim>> none;
    return voids ? voids->walls : none;
  }

  template const std::vector<FractureFacet<2>> &NetworkGeometry<2>::walls() const;
  template const std::vector<FractureFacet<3>> &NetworkGeometry<3>::walls() const;
  template class VoidGeometry<2>;
  template class VoidGeometry<3>;
} // namespace msxfem
