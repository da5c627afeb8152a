// Ends fractures at the walls.

#include "geometry/grid_walk.h"
#include "geometry/voids/void_geometry.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// Appends the share of the way from `a` to `b` at which it crosses a wall, if it does.
    template <int dim>
    void add_crossing(const Point<dim> &a, const Point<dim> &b, const FractureFacet<dim> &wall,
                      const double tolerance, std::vector<double> &shares)
    {
      const double from = wall.plane.distance(a);
      const double to = wall.plane.distance(b);
      if (from * to >= 0)
        return;
      const double share = from / (from - to);
      const auto edges = rim(wall.facet, wall.plane.normal);
      if (std::all_of(edges.begin(), edges.end(),
                      [&](const Hyperplane<dim> &edge)
                      { return edge.distance(a + share * (b - a)) <= tolerance; }))
        shares.push_back(share);
    }

    /// Carries a fracture on past a stretch of its front.
    template <int dim>
    FractureFacet<dim> extension(const typename Front<dim>::Segment &end, const double reach,
                                 const double overlap)
    {
      const Tensor<1, dim> back = -overlap * end.ahead;
      const Tensor<1, dim> on = (reach + overlap) * end.ahead;
      const Hyperplane<dim> plane{end.normal, end.normal * end.a};
      if (dim == 2)
        return {{end.a, end.a + on}, plane, end.fracture};
      const Tensor<1, dim> along = (end.b - end.a) / end.a.distance(end.b);
      return {{end.a + back, end.a + on - reach * along, end.b + on + reach * along, end.b + back},
              plane,
              end.fracture};
    }
  } // namespace

  template <int dim>
  void VoidGeometry<dim>::end_segment(const typename Front<dim>::Segment &segment,
                                      const std::vector<const FractureFacet<dim> *> &near,
                                      std::vector<typename Front<dim>::Segment> &kept,
                                      std::vector<FractureFacet<dim>> &facets) const
  {
    const Tolerances tolerances(grid);
    const Tensor<1, dim> step = reach * segment.ahead;
    std::vector<double> stops = {0, 1};
    for (const FractureFacet<dim> *wall : near)
      for (const double sign : {-1, 0, 1})
        add_crossing<dim>(segment.a + sign * step, segment.b + sign * step, *wall, tolerances.touch,
                          stops);
    std::sort(stops.begin(), stops.end());
    stops.erase(std::unique(stops.begin(), stops.end()), stops.end());

    enum class Kind
    {
      free,
      short_of_wall,
      past_wall
    };
    const auto along = [&](const double share)
    { return share == 1 ? segment.b : segment.a + share * (segment.b - segment.a); };
    const auto kind_after = [&](const std::size_t i)
    {
      const auto is_void = [&](const double sign)
      {
        Point<dim> point = along((stops[i] + stops[i + 1]) / 2) + sign * step;
        for (int axis = 0; axis < dim; ++axis)
          point[axis] = std::clamp(point[axis], tolerances.touch,
                                   grid.node(grid.n_cells)[axis] - tolerances.touch);
        return at(point).has_value();
      };
      return is_void(-1)  ? Kind::past_wall
             : is_void(1) ? Kind::short_of_wall
             : is_void(0) ? Kind::past_wall
                          : Kind::free;
    };
    for (std::size_t first = 0, end = 1; end < stops.size(); first = end++)
    {
      const Kind kind = kind_after(first);
      while (end + 1 < stops.size() && kind_after(end) == kind)
        ++end;
      typename Front<dim>::Segment part = segment;
      std::tie(part.a, part.b) = std::pair(along(stops[first]), along(stops[end]));
      if (dim == 3 && part.a.distance(part.b) <= 10 * tolerances.merge)
        continue;
      if (kind == Kind::free)
        kept.push_back(part);
      else if (kind == Kind::short_of_wall)
        facets.push_back(extension<dim>(part, reach, tolerances.touch));
    }
  }

  template <int dim>
  void VoidGeometry<dim>::end_fractures(NetworkGeometry<dim> &network) const
  {
    Bins<dim> bins(grid, dim == 2 ? 0 : walls.size(), reach);
    for (std::size_t i = 0; dim == 3 && i < walls.size() && !network.fronts.empty(); ++i)
      bins.insert(i, walls[i].facet);
    std::vector<Front<dim>> fronts;
    for (Front<dim> &front : network.fronts)
    {
      for (const auto &segment : std::exchange(front.segments, {}))
      {
        std::vector<const FractureFacet<dim> *> near;
        for (const int i : bins.near({segment.a, segment.b}))
          near.push_back(&walls[i]);
        end_segment(segment, near, front.segments, network.facets);
      }
      if (!front.segments.empty())
        fronts.push_back(std::move(front));
    }
    network.fronts = std::move(fronts);
  }

  template void VoidGeometry<2>::end_fractures(NetworkGeometry<2> &) const;
  template void VoidGeometry<3>::end_fractures(NetworkGeometry<3> &) const;
} // namespace msxfem
