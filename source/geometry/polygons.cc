// Turns polygons into surfaces of convex facets, with their fronts.

#include "geometry/flat_polygon.h"
#include "geometry/front_finder.h"

#include <set>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// The facets of all surfaces, as far as they reach into the box.
    struct SurfaceFacets
    {
      SurfaceFacets(const Grid<3> &grid, const std::vector<Surface> &surfaces,
                    const std::vector<Fracture<3>> &polygons)
          : grid(grid), tolerance(Tolerances(grid).merge), has_extent(surfaces.size())
      {
        for (std::size_t s = 0; s < surfaces.size(); ++s)
          if (const Surface &surface = surfaces[s]; !surface.triangles.empty())
            add_triangles(surface, s);
          else if (!surface.points.empty())
            for (const Facet<3> &part : convex_parts({surface.points, *surface.plane},
                                                     polygons[surface.fractures[0]].place))
              if (reaches_in(part))
                add({widened(part, surface.plane->normal, 2 * tolerance), *surface.plane,
                     surface.fractures[0]},
                    s, -1, true);
      }

      Grid<3> grid;
      double tolerance;
      std::vector<FractureFacet<3>> facets;

      /// For each facet: its surface, and its triangle there.
      std::vector<int> owners;
      std::vector<int> triangles;

      /// For each surface.
      std::vector<bool> has_extent;

    private:
      bool reaches_in(const Facet<3> &part) const
      {
        return width<3>(clip(part, Point<3>(), grid.node(grid.n_cells), -tolerance)) >
               0.1 * tolerance;
      }

      void add(FractureFacet<3> facet, const int surface, const int triangle, const bool is_inside)
      {
        facets.push_back(std::move(facet));
        owners.push_back(surface);
        triangles.push_back(triangle);
        has_extent[surface] = has_extent[surface] || is_inside;
      }

      /// Within a surface the triangles meet exactly, so only its boundary is widened.
      void add_triangles(const Surface &surface, const int number)
      {
        std::set<std::pair<int, int>> boundary;
        for (const std::vector<Surface::Edge> &loop : surface.boundary())
          for (const Surface::Edge &edge : loop)
            boundary.emplace(edge.from, edge.to);
        for (std::size_t t = 0; t < surface.triangles.size(); ++t)
        {
          const auto &[corners, fracture] = surface.triangles[t];
          const Tensor<1, 3> area = surface.area_of(corners);
          Facet<3> facet;
          unsigned int inner_edges = 0;
          for (int i = 0; i < 3; ++i)
          {
            facet.push_back(surface.points[corners[i]]);
            inner_edges |= boundary.count({corners[i], corners[(i + 1) % 3]}) > 0 ? 0 : 1 << i;
          }
          if (width<3>(facet) < 1e-3 * Tolerances(grid).on_plane || lies_in_side(grid, facet) ||
              clip(facet, Point<3>(), grid.node(grid.n_cells), tolerance).empty())
            continue;
          const Hyperplane<3> plane = surface.plane.value_or(
              Hyperplane<3>{area / area.norm(), area * facet[0] / area.norm()});
          add({inner_edges == 7 ? facet : widened(facet, plane.normal, 2 * tolerance, inner_edges),
               plane, fracture},
              number, t, reaches_in(facet));
        }
      }
    };

    /// For each point of each surface: whether it is at an abutment, which must stay tight.
    std::vector<std::vector<bool>> find_pins(const Grid<3> &grid,
                                             const std::vector<Surface> &surfaces,
                                             const std::vector<Fracture<3>> &polygons)
    {
      std::vector<std::vector<bool>> pins;
      pins.reserve(surfaces.size());
      for (const Surface &surface : surfaces)
        pins.emplace_back(surface.points.size());
      if (surfaces.size() == 1)
        return pins;
      const SurfaceFacets all(grid, surfaces, polygons);
      const FrontFinder finder(grid, all.facets, all.owners);
      for (std::size_t s = 0; s < surfaces.size(); ++s)
        for (const std::vector<Surface::Edge> &loop : surfaces[s].boundary())
          for (const auto &[from, to, normal, fracture] : loop)
            for (const FrontFinder::Cover &cover :
                 finder.covers(front_segment(surfaces[s].points[from], surfaces[s].points[to],
                                             normal, fracture),
                               s))
            {
              pins[s][from] = pins[s][to] = true;
              if (const int other = all.owners[cover.facet], t = all.triangles[cover.facet]; t >= 0)
                for (const int corner : surfaces[other].triangles[t].corners)
                  pins[other][corner] = true;
            }
      return pins;
    }

    /// Says which of a surface's fractures are in the box or in a side, and which stands for it.
    void locate_fractures(const Grid<3> &grid, const Surface &surface,
                          const std::vector<Fracture<3>> &polygons, NetworkGeometry<3> &network)
    {
      const double tolerance = Tolerances(grid).merge;
      const Point<3> corner = grid.node(grid.n_cells);
      for (const int f : surface.fractures)
      {
        const FlatPolygon polygon = flatten(grid, polygons[f], tolerance);
        if (const Point<3> point = grid.to_local(polygons[f].points[0]); polygon.points.empty())
          network.is_in_box[f] = !clip(Facet<3>{point, point}, Point<3>(), corner, 0.).empty();
        else
          for (const Facet<3> &part : convex_parts(polygon, polygons[f].place))
          {
            const Facet<3> inside = clip(part, Point<3>(), corner, tolerance);
            if (measure<3>(inside) > 0)
              network.is_in_box[f] = true;
            if (width<3>(inside) > 10 * tolerance && lies_in_side(grid, inside))
              network.is_in_side[f] = true;
          }
      }
      const int first = *std::min_element(
          surface.fractures.begin(), surface.fractures.end(),
          [&](const int a, const int b)
          { return std::pair(!network.is_in_box[a], a) < std::pair(!network.is_in_box[b], b); });
      for (const int f : surface.fractures)
        network.surfaces[f] = first;
    }
  } // namespace

  NetworkGeometry<3> prepare(const Grid<3> &grid, const std::vector<Fracture<3>> &polygons)
  {
    std::vector<Surface> surfaces = join_polygons(grid, polygons);
    const double size = grid.smallest_spacing();
    const auto is_fine = [&](const Surface &surface) { return is_finer_than(surface, size); };
    const auto is_coarse = [&](const Surface &surface) { return is_coarser_than(surface, size); };
    if (std::any_of(surfaces.begin(), surfaces.end(), is_fine) ||
        std::any_of(surfaces.begin(), surfaces.end(), is_coarse))
    {
      std::vector<std::vector<bool>> pins = find_pins(grid, surfaces, polygons);
      for (std::size_t s = 0; s < surfaces.size(); ++s)
      {
        const bool has_small_facets = is_fine(surfaces[s]);
        if (is_coarse(surfaces[s]))
          subdivide(surfaces[s], grid, pins[s]);
        pins[s].resize(surfaces[s].points.size());
        if (has_small_facets)
          simplify(surfaces[s], polygons, pins[s], size, 0.2 * Tolerances(grid).merge);
      }
    }

    NetworkGeometry<3> network(polygons.size());
    SurfaceFacets all(grid, surfaces, polygons);
    const FrontFinder finder(grid, all.facets, all.owners);
    for (std::size_t s = 0; s < surfaces.size(); ++s)
    {
      locate_fractures(grid, surfaces[s], polygons, network);
      if (!all.has_extent[s])
        continue;
      for (const int f : surfaces[s].fractures)
        network.has_extent[f] = true;
      if (Front<3> front = finder.front(surfaces[s], s, polygons); !front.segments.empty())
      {
        front.fracture = network.surfaces[front.fracture];
        network.fronts.push_back(std::move(front));
      }
    }
    network.facets = std::move(all.facets);
    return network;
  }
} // namespace msxfem
