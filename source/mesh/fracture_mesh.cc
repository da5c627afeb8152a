#include "mesh/fracture_mesh.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    Point<dim> centroid_of(const Facet<dim> &facet)
    {
      const Point<dim> origin = middle<dim>(facet);
      Tensor<1, dim> moment;
      double area = 0;
      if constexpr (dim == 3)
        for (std::size_t i = 0; i < facet.size(); ++i)
        {
          const Tensor<1, 3> a = facet[i] - origin;
          const Tensor<1, 3> b = facet[(i + 1) % facet.size()] - origin;
          const double weight = cross_product_3d(a, b).norm();
          moment += weight / 3 * (a + b);
          area += weight;
        }
      return area > 0 ? origin + moment / area : origin;
    }

    /// Where a facet lies in its cell, in 16 bits for each axis. That is coarse enough to outlast
    /// the roundoff of cutting the cell again, and the steps fall on no round number.
    template <int dim>
    std::uint64_t place_in_cell(const Grid<dim> &grid, const Index<dim> &cell,
                                const Facet<dim> &facet)
    {
      const Tensor<1, dim> offset = centroid_of<dim>(facet) - grid.node(cell);
      std::uint64_t place = 0;
      for (int axis = 0; axis < dim; ++axis)
        place = (place << 16) + std::uint64_t(65521 * offset[axis] / grid.spacing(axis) + 3.14159);
      return place;
    }

    template <int dim>
    Point<dim> nearest_on_edges(const Facet<dim> &facet, const Point<dim> &point)
    {
      Point<dim> nearest = nearest_on_segment(facet[0], facet.back(), point);
      for (std::size_t i = 1; i < facet.size() && dim == 3; ++i)
        if (const Point<dim> foot = nearest_on_segment(facet[i - 1], facet[i], point);
            foot.distance_square(point) < nearest.distance_square(point))
          nearest = foot;
      return nearest;
    }

    template <int dim>
    Point<dim> nearest_on_patch(const typename CutCell<dim>::Patch &patch, const Point<dim> &point)
    {
      for (const Hyperplane<dim> &edge : rim<dim>(patch.facet, patch.normal))
        if (edge.distance(point) > 0)
          return nearest_on_edges<dim>(patch.facet, point);
      return point - (patch.normal * (point - patch.facet[0])) * patch.normal;
    }

    /// The cells that may own a patch within `margin` of a facet.
    template <int dim>
    IndexBox<dim> cells_round(const Grid<dim> &grid, const Facet<dim> &facet, const double margin)
    {
      Point<dim> lower = facet[0];
      Point<dim> upper = facet[0];
      for (const Point<dim> &corner : facet)
        for (int axis = 0; axis < dim; ++axis)
        {
          lower[axis] = std::min(lower[axis], corner[axis] - 2 * margin);
          upper[axis] = std::max(upper[axis], corner[axis] + 2 * margin);
        }
      return IndexBox<dim>{grid.cell_at(lower), grid.cell_at(upper)}.grown(0, 1);
    }

    /// Where two patches meet, and how far apart they are there.
    template <int dim>
    struct Meeting
    {
      Point<dim> middle;
      double measure;
      double gap;
    };

    std::optional<Meeting<2>> meeting_of(const Facet<2> &a, const Facet<2> &b, const double reach)
    {
      std::optional<Meeting<2>> found;
      for (const Point<2> &p : a)
        for (const Point<2> &q : b)
          if (const double gap = p.distance(q); gap < (found ? found->gap : reach))
            found = Meeting<2>{(p + q) / 2, 1, gap};
      return found;
    }

    template <typename Points>
    std::array<Point<3>, 2> farthest_pair(const Points &points)
    {
      std::array<Point<3>, 2> ends = {{points[0], points[0]}};
      for (std::size_t i = 1; i < points.size(); ++i)
        for (std::size_t j = 0; j < i; ++j)
          if (points[i].distance_square(points[j]) > ends[0].distance_square(ends[1]))
            ends = {{points[i], points[j]}};
      return ends;
    }

    /// Two convex patches that do not cross share one stretch of a line, and it ends at corners.
    std::optional<Meeting<3>> meeting_of(const Facet<3> &a, const Facet<3> &b, const double reach)
    {
      boost::container::small_vector<Point<3>, 8> shared;
      for (const auto &[own, other] : {std::pair(&a, &b), std::pair(&b, &a)})
        for (const Point<3> &corner : *own)
          if (const Point<3> foot = nearest_on_edges<3>(*other, corner);
              foot.distance(corner) < reach)
            shared.push_back((corner + foot) / 2);
      if (shared.empty())
        return {};

      // A shared corner is no edge, unless one of the two is hardly more than that.
      const auto length_of = [](const auto &ends) { return ends[0].distance(ends[1]); };
      const auto ends = farthest_pair(shared);
      if (length_of(ends) <=
          std::min({reach, length_of(farthest_pair(a)) / 4, length_of(farthest_pair(b)) / 4}))
        return {};

      // Both long edges of a sliver are within reach. Going to and fro finds the nearer one.
      const Point<3> on_b =
          nearest_on_edges<3>(b, nearest_on_edges<3>(a, Point<3>((ends[0] + ends[1]) / 2)));
      const Point<3> on_a = nearest_on_edges<3>(a, on_b);
      return Meeting<3>{(on_a + on_b) / 2, length_of(ends), on_a.distance(on_b)};
    }
  } // namespace

  template <int dim>
  template <typename Visitor>
  void FractureMesh<dim>::for_each_part(const IndexBox<dim> &cells, const Visitor &visit) const
  {
    for (const Index<dim> &index : cells)
      if (const int n = mesh.number(index); n >= 0 && n < mesh.n_known_nodes())
        if (const CutCell<dim> *cell = mesh.cut_cell(index))
          for (const auto &patch : cell->patches)
            if (is_part(patch))
              visit(Part{cell, &patch});
  }

  template <int dim>
  std::vector<typename FractureMesh<dim>::Part> FractureMesh<dim>::parts() const
  {
    std::vector<std::pair<FracturePartId, Part>> named;
    for (const CutCell<dim> &cell : mesh.cut_cells())
      for_each_part(IndexBox<dim>::at(cell.index),
                    [&](const Part &part) { named.emplace_back(id(part), part); });
    std::sort(named.begin(), named.end(),
              [](const auto &a, const auto &b) { return a.first < b.first; });
    std::vector<Part> result;
    result.reserve(named.size());
    for (const auto &entry : named)
      result.push_back(entry.second);
    return result;
  }

  template <int dim>
  FracturePartId FractureMesh<dim>::id(const Part &part) const
  {
    const auto place_of = [&](const auto &patch)
    {
      return 2 * place_in_cell<dim>(mesh.grid(), part.cell->index, patch.facet) +
             (is_part(patch) ? 0 : 1);
    };
    const std::uint64_t place = place_of(*part.patch);

    // Only specks and slivers can share a place. They go by where they lie, as the order of the
    // patches changes when the cell is cut again.
    const auto order_of = [](const auto &patch)
    {
      const Point<dim> centroid = centroid_of<dim>(patch.facet);
      double height = 0;
      for (int axis = 0; axis < dim; ++axis)
        height += centroid[axis] * std::array{1., 0.4142, 0.2718}[axis];
      return std::pair(height, &patch);
    };
    int n_before = 0;
    for (const auto &other : part.cell->patches)
      if (&other != part.patch && other.fracture == part.patch->fracture &&
          place_of(other) == place && order_of(other) < order_of(*part.patch))
        ++n_before;
    return {std::int64_t(mesh.grid().cells().position(part.cell->index)), part.patch->fracture,
            (place << 15) + n_before};
  }

  template <int dim>
  Point<dim> FractureMesh<dim>::centroid(const Part &part) const
  {
    return centroid_of<dim>(part.patch->facet);
  }

  template <int dim>
  std::vector<FractureNeighbour<dim>> FractureMesh<dim>::neighbours(const Part &part) const
  {
    if (!is_part(*part.patch))
      return {};

    // This bridges the dust that cutting leaves out, but no gap that the network has kept.
    const Tolerances tolerances(mesh.grid());
    const double reach = std::min(tolerances.touch, 0.9 * tolerances.merge);

    // Either way round, and on any rank, the arithmetic is the same.
    const auto meeting = [&](const Part &a, const Part &b)
    {
      const bool is_in_order = a.cell == b.cell ? a.patch < b.patch : a.cell->index < b.cell->index;
      return meeting_of((is_in_order ? a : b).patch->facet, (is_in_order ? b : a).patch->facet,
                        reach);
    };
    std::vector<std::pair<Part, Meeting<dim>>> touching;
    for_each_part(cells_round<dim>(mesh.grid(), part.patch->facet, reach),
                  [&](const Part &other)
                  {
                    if (other.patch != part.patch)
                      if (const auto found = meeting(part, other))
                        touching.emplace_back(other, *found);
                  });

    std::vector<FractureNeighbour<dim>> result;
    for (const auto &candidate : touching)
    {
      const Part &other = candidate.first;
      const Meeting<dim> &direct = candidate.second;

      // A gap that a narrow part fills is bridged by that part, and not a second time.
      const auto fills_gap = [&](const auto &third)
      {
        const auto &patch = *third.first.patch;
        if (third.second.gap >= direct.gap || width<dim>(patch.facet) > reach ||
            nearest_on_patch<dim>(patch, direct.middle).distance(direct.middle) > direct.gap / 4)
          return false;
        const auto onward = meeting(third.first, other);
        return onward && onward->gap < direct.gap;
      };
      if (direct.gap < 1e-3 * tolerances.on_plane ||
          std::none_of(touching.begin(), touching.end(), fills_gap))
        result.push_back({id(other), centroid(other), direct.middle, direct.measure});
    }
    std::sort(result.begin(), result.end(),
              [](const auto &a, const auto &b) { return a.id < b.id; });
    return result;
  }

  template <int dim>
  std::optional<typename FractureMesh<dim>::Part>
  FractureMesh<dim>::find(const int fracture, const Point<dim> &point) const
  {
    const std::vector<int> &surfaces = mesh.mesh().network().geometry().surfaces;
    if (fracture >= int(surfaces.size()))
      return {};

    // A tip that ends on a trace moves it sideways, by up to the distance at which points merge.
    const Tolerances tolerances(mesh.grid());
    double least = 2 * tolerances.merge + tolerances.touch;
    std::optional<Part> found;
    for_each_part(cells_round<dim>(mesh.grid(), Facet<dim>{point, point}, least),
                  [&](const Part &part)
                  {
                    const auto &patch = *part.patch;
                    if (surfaces[patch.fracture] != surfaces[fracture])
                      return;
                    const Tensor<1, dim> offset = point - nearest_on_patch<dim>(patch, point);
                    const Tensor<1, dim> along = offset - (offset * patch.normal) * patch.normal;
                    if (offset.norm() < least && along.norm() <= tolerances.touch)
                    {
                      least = offset.norm();
                      found = part;
                    }
                  });
    return found;
  }

  template class FractureMesh<2>;
  template class FractureMesh<3>;
} // namespace msxfem
