#include "geometry/cut_cell.h"

#include "geometry/grid_walk.h"
#include "geometry/voids/void_geometry.h"

#include <msxfem/base/input_error.h>

#include <set>
#include <sstream>

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  double CutCell<dim>::excess(const int piece, const Point<dim> &point) const
  {
    double largest = std::numeric_limits<double>::lowest();
    for (const auto &face : pieces[piece].faces)
      largest = std::max(largest, outward(face).distance(point));
    return largest;
  }

  template <int dim>
  int CutCell<dim>::piece_at(const Point<dim> &point) const
  {
    std::pair<double, int> best(excess(0, point), 0);
    for (std::size_t piece = 1; piece < pieces.size(); ++piece)
      best = std::min<std::pair<double, int>>(best, {excess(piece, point), piece});
    return best.second;
  }

  namespace
  {
    /// A facet, a wall or a segment of a front, near a cell.
    struct Candidate
    {
      static constexpr int facet = -1;
      static constexpr int wall = -2;

      std::size_t cell;
      int front; // or one of the above
      int item;

      bool operator<(const Candidate &other) const
      {
        return std::tie(cell, front, item) < std::tie(other.cell, other.front, other.item);
      }
    };

    template <int dim>
    class Cutter
    {
    public:
      using Cell = CutCell<dim>;
      using Range = std::vector<Candidate>::const_iterator;

      explicit Cutter(const FractureNetwork<dim> &network)
          : network(network), grid(network.grid()), tolerances(grid)
      {
      }

      /// Takes the candidates of one cell for the calls that follow.
      void load(const Range begin, const Range end)
      {
        index = grid.cells()[begin->cell];
        facets.clear();
        walls.clear();
        fronts.clear();
        for (auto candidate = begin; candidate != end; ++candidate)
          if (candidate->front >= 0)
            fronts.push_back(*candidate);
          else
          {
            const bool is_wall = candidate->front == Candidate::wall;
            FractureFacet<dim> part =
                (is_wall ? network.geometry().walls() : network.geometry().facets)[candidate->item];
            part.facet = clip(part.facet, grid.node(index), grid.node(last_vertex(index)),
                              2 * tolerances.touch);
            if (!part.facet.empty())
              (is_wall ? walls : facets).push_back(std::move(part));
          }
      }

      Cell cut() const
      {
        check_limits();
        Cell cell = whole(index);
        split_at(cell, walls);
        for (std::size_t i = 0; i < cell.pieces.size() && !walls.empty(); ++i)
        {
          Piece<dim> &piece = cell.pieces[i];
          piece.compute_volume_and_centroid();
          piece.void_number = void_of(cell, piece);
          cell.has_void = cell.has_void || piece.void_number;
        }
        split_at(cell, facets);
        split_at_fronts(cell);

        const auto is_dust = [&](const Piece<dim> &piece)
        {
          return std::all_of(piece.faces.begin(), piece.faces.end(),
                             [&](const auto &face)
                             { return width<dim>(face.facet) <= tolerances.dust; });
        };
        cell.pieces.erase(std::remove_if(cell.pieces.begin(), cell.pieces.end(), is_dust),
                          cell.pieces.end());

        // The rock comes first, and keeps its numbers when the rest goes.
        if (cell.has_void)
          std::stable_partition(cell.pieces.begin(), cell.pieces.end(), std::not_fn(is_void));
        for (std::size_t piece = 0; piece < cell.pieces.size(); ++piece)
        {
          cell.pieces[piece].compute_volume_and_centroid();
          for (const Candidate &front : fronts)
            if (!cell.pieces[piece].void_number && touches(cell, piece, front, tolerances.touch))
              cell.seeds.push_back({front.front, front.item, int(piece)});
        }
        connect_inside(cell);
        return cell;
      }

      Cell whole(const Index<dim> &at) const
      {
        Cell cell;
        cell.index = at;
        const Point<dim> lower = grid.node(at);
        const Point<dim> upper = grid.node(last_vertex(at));
        cell.pieces.push_back(Piece<dim>::box(lower, upper));
        for (int side = 0; side < 2 * dim; ++side)
          cell.planes.push_back(
              {Point<dim>::unit_vector(side / 2), (side % 2 == 0 ? lower : upper)[side / 2]});
        return cell;
      }

      /// Joins two cells across the side between them. One of them is the loaded cell.
      void connect(Cell &lower, Cell &upper, const int axis) const
      {
        const std::size_t n_before = lower.links.size();
        match(lower, upper, faces_on(lower, 2 * axis + 1), faces_on(upper, 2 * axis), 2 * axis + 1,
              lower.planes[2 * axis + 1].normal);
        for (std::size_t i = n_before; i < lower.links.size(); ++i)
          upper.links.push_back(
              {lower.links[i].other, lower.links[i].piece, 2 * axis, lower.links[i].point});
      }

      /// Joins the loaded cell to the one beyond a side, which is not cut.
      void connect_to_whole(Cell &cell, const int side, const Index<dim> &next) const
      {
        const std::optional<int> beyond =
            walls.empty() ? std::nullopt : network.geometry().voids->at(grid.centre(next));
        for (int piece = 0; piece < int(cell.pieces.size()); ++piece)
          for (const auto &face : cell.pieces[piece].faces)
          {
            if (face.plane != side || cell.pieces[piece].void_number)
              continue;
            if (beyond)
              cell.walls.push_back({piece, *beyond, face.facet, cell.outward(face).normal});
            else
              cell.links.push_back({piece, 0, side, middle<dim>(face.facet)});
          }
      }

      /// Call this once the cell is connected to all its neighbours.
      void remove_voids(Cell &cell) const
      {
        if (!cell.has_void)
          return;
        const Point<dim> centre = grid.centre(cell.index);
        const bool has_rock_at_centre = !cell.pieces[cell.piece_at(centre)].void_number;
        cell.pieces.erase(std::find_if(cell.pieces.begin(), cell.pieces.end(), is_void),
                          cell.pieces.end());
        const auto largest = std::max_element(cell.pieces.begin(), cell.pieces.end(),
                                              [](const Piece<dim> &a, const Piece<dim> &b)
                                              { return a.volume < b.volume; });
        cell.rock_point = has_rock_at_centre || cell.pieces.empty() ? centre : largest->centroid;
      }

      /// Two planes that all but coincide leave a film too thin for any link. It is no block, and
      /// goes with the rock on one side. Call this once the cell has all its links.
      void attach_films(Cell &cell) const
      {
        std::vector<bool> is_linked(cell.pieces.size());
        for (const auto &link : cell.links)
          for (const int piece : {link.piece, link.side == Cell::inside ? link.other : link.piece})
            is_linked[piece] = true;
        for (int piece = 0; piece < int(cell.pieces.size()); ++piece)
        {
          const auto is_on = [&](const auto &patch)
          { return patch.side == Cell::inside && (patch.piece == piece || patch.other == piece); };
          const typename Cell::Patch *largest = nullptr;
          for (std::size_t i = 0; i < cell.patches.size() && !is_linked[piece]; ++i)
            if (const auto &patch = cell.patches[i];
                is_on(patch) &&
                (!largest || measure<dim>(patch.facet) > 1.001 * measure<dim>(largest->facet)))
              largest = &patch;
          if (!largest ||
              cell.pieces[piece].volume > tolerances.dust * measure<dim>(largest->facet))
            continue;
          const auto &link = cell.links.emplace_back(typename Cell::Link{
              largest->piece, largest->other, Cell::inside, middle<dim>(largest->facet)});
          const auto is_between = [&](const auto &patch) {
            return patch.side == Cell::inside && patch.piece == link.piece &&
                   patch.other == link.other;
          };
          cell.patches.erase(std::remove_if(cell.patches.begin(), cell.patches.end(), is_between),
                             cell.patches.end());
        }
      }

    private:
      using Faces = std::vector<std::pair<int, const Facet<dim> *>>;

      static bool is_void(const Piece<dim> &piece) { return piece.void_number.has_value(); }

      /// Voids that all but meet each other, or a side, leave no film of rock between them.
      std::optional<int> void_of(const Cell &cell, const Piece<dim> &piece) const
      {
        const VoidGeometry<dim> &voids = *network.geometry().voids;
        if (const std::optional<int> own = voids.at(piece.centroid))
          return own;
        const auto &widest =
            *std::max_element(piece.faces.begin(), piece.faces.end(),
                              [](const auto &a, const auto &b)
                              { return measure<dim>(a.facet) < measure<dim>(b.facet); });
        if (piece.volume > tolerances.merge * measure<dim>(widest.facet))
          return {};
        std::optional<int> beside;
        for (const double step : {-tolerances.merge, tolerances.merge})
          if (const Point<dim> point = piece.centroid + step * cell.planes[widest.plane].normal;
              !clip(Facet<dim>{point, point}, Point<dim>(), grid.node(grid.n_cells), 0.).empty())
            if (beside = voids.at(point); !beside)
              return {};
        return beside;
      }

      static Index<dim> last_vertex(const Index<dim> &cell)
      {
        return vertex_of(cell, (1 << dim) - 1);
      }

      const typename Front<dim>::Segment &segment(const Candidate &front) const
      {
        return network.geometry().fronts[front.front].segments[front.item];
      }

      void check_limits() const
      {
        if (walls.size() > max_facets_in_cell)
        {
          std::ostringstream message;
          message.precision(10);
          message << "The cell at (" << grid.to_user(grid.centre(index)) << ") holds "
                  << walls.size() << " facets of cavities or the ground, and the limit is "
                  << max_facets_in_cell << ". Use more Mesh/Cells.";
          throw InputError(message.str());
        }
        if (facets.size() <= max_fractures_in_cell)
          return;
        std::set<int> fractures;
        for (const FractureFacet<dim> &facet : facets)
          fractures.insert(network.geometry().surfaces[facet.fracture]);
        if (fractures.size() <= max_fractures_in_cell && facets.size() <= max_facets_in_cell)
          return;
        std::ostringstream message;
        message.precision(10);
        message << "The cell at (" << grid.to_user(grid.centre(index)) << ") holds "
                << fractures.size() << " fractures with " << facets.size()
                << " straight parts, among them " << network.fractures()[*fractures.begin()].place
                << ". The limits are " << max_fractures_in_cell << " and " << max_facets_in_cell
                << ". Use more Mesh/Cells.";
        throw InputError(message.str());
      }

      static Facet<dim> part_in(const Cell &cell, const int piece, Facet<dim> facet,
                                const double margin)
      {
        for (const auto &face : cell.pieces[piece].faces)
        {
          Hyperplane<dim> bound = cell.outward(face);
          bound.offset += margin;
          facet = clip(facet, bound);
          if (facet.empty())
            break;
        }
        return facet;
      }

      bool touches(const Cell &cell, const int piece, const Candidate &front,
                   const double margin) const
      {
        return !part_in(cell, piece, {segment(front).a, segment(front).b}, margin).empty();
      }

      template <typename Predicate>
      void split(Cell &cell, const Hyperplane<dim> &plane, const Predicate &is_affected) const
      {
        const int n_pieces = cell.pieces.size();
        cell.planes.push_back(plane);
        for (int piece = 0; piece < n_pieces; ++piece)
          if (!is_void(cell.pieces[piece]) && is_affected(piece))
            if (Piece<dim> above =
                    cell.pieces[piece].split(plane, cell.planes.size() - 1, tolerances.on_plane);
                !above.faces.empty())
              cell.pieces.push_back(std::move(above));
      }

      /// However thin a piece is where a facet crosses it, its broad faces could lead round that.
      void split_at(Cell &cell, const std::vector<FractureFacet<dim>> &parts) const
      {
        for (const FractureFacet<dim> &facet : parts)
          split(cell, facet.plane,
                [&](const int piece) {
                  return width<dim>(part_in(cell, piece, facet.facet, 0)) >
                         1e-4 * tolerances.on_plane;
                });
      }

      /// A plane across the fracture through each front puts the singularity on pieces' corners and
      /// edges, where quadrature can deal with it and the output can show it. The short edges of a
      /// round polygon share one plane for as long as they stay close to it.
      void split_at_fronts(Cell &cell) const
      {
        for (auto first = fronts.begin(), end = first; first != fronts.end(); first = end)
        {
          const Hyperplane<dim> plane{segment(*first).ahead,
                                      segment(*first).ahead * segment(*first).a};
          const auto is_close = [&](const Point<dim> &point)
          { return std::abs(plane.distance(point)) < 0.1 * grid.smallest_spacing(); };
          end = std::find_if_not(first + 1, fronts.cend(),
                                 [&](const Candidate &next) {
                                   return next.front == first->front && is_close(segment(next).a) &&
                                          is_close(segment(next).b);
                                 });
          split(cell, plane,
                [&](const int piece)
                {
                  return std::any_of(first, end,
                                     [&](const Candidate &front)
                                     { return touches(cell, piece, front, tolerances.on_plane); });
                });
        }
      }

      static Faces faces_on(const Cell &cell, const int side)
      {
        Faces found;
        for (std::size_t piece = 0; piece < cell.pieces.size(); ++piece)
          for (const auto &face : cell.pieces[piece].faces)
            if (face.plane == side)
              found.emplace_back(piece, &face.facet);
        return found;
      }

      void connect_inside(Cell &cell) const
      {
        std::vector<std::array<Faces, 2>> on_plane(cell.planes.size());
        for (std::size_t piece = 0; piece < cell.pieces.size(); ++piece)
          for (const auto &face : cell.pieces[piece].faces)
            if (face.plane >= 2 * dim)
              on_plane[face.plane][face.is_below ? 0 : 1].emplace_back(piece, &face.facet);
        for (std::size_t plane = 2 * dim; plane < cell.planes.size(); ++plane)
          match(cell, cell, on_plane[plane][0], on_plane[plane][1], Cell::inside,
                cell.planes[plane].normal);
      }

      /// Finds where faces below a plane meet faces above it, and what of that is fracture or
      /// wall. Those above are of the cell `beyond`, which may be the same.
      void match(Cell &cell, Cell &beyond, const Faces &below, const Faces &above, const int side,
                 const Tensor<1, dim> &normal) const
      {
        std::vector<Facet<dim>> intact;
        for (const auto &[other, other_facet] : above)
        {
          const auto bounds = rim(*other_facet, normal);
          for (const auto &[piece, facet] : below)
          {
            const std::optional<int> &void_below = cell.pieces[piece].void_number;
            const std::optional<int> &void_above = beyond.pieces[other].void_number;
            if (void_below && void_above)
              continue;
            Facet<dim> shared = *facet;
            for (const Hyperplane<dim> &bound : bounds)
              shared = clip(shared, bound, 1e-3 * tolerances.on_plane);
            if (!is_more_than_roundoff(shared))
              continue;
            if (void_above)
              cell.walls.push_back({piece, *void_above, shared, normal});
            if (void_below)
              beyond.walls.push_back({other, *void_below, shared, -normal});
            if (void_below || void_above)
              continue;

            intact.assign(1, shared);
            for (const FractureFacet<dim> &fracture : facets)
              if (std::abs(fracture.plane.normal * normal) > 0.5)
                for (Facet<dim> &covered : remove_covered(intact, fracture))
                  cell.patches.push_back(
                      {piece, other, side, fracture.fracture, std::move(covered), normal});

            const auto widest = std::max_element(intact.begin(), intact.end(),
                                                 [](const Facet<dim> &a, const Facet<dim> &b)
                                                 { return width<dim>(a) < width<dim>(b); });
            if (widest != intact.end() && width<dim>(*widest) > tolerances.gap)
              cell.links.push_back({piece, other, side, middle<dim>(*widest)});
          }
        }
      }

      bool is_more_than_roundoff(const Facet<dim> &facet) const
      {
        return width<dim>(facet) > 0.01 * tolerances.on_plane;
      }

      /// Takes out of `surface`, and returns, what lies on the fracture.
      std::vector<Facet<dim>> remove_covered(std::vector<Facet<dim>> &surface,
                                             const FractureFacet<dim> &fracture) const
      {
        std::vector<Facet<dim>> covered;
        const auto is_on_plane = [&](const Point<dim> &point)
        { return std::abs(fracture.plane.distance(point)) <= 1.01 * tolerances.on_plane; };
        const auto bounds = rim(fracture.facet, fracture.plane.normal);
        for (std::size_t i = surface.size(); i-- > 0;)
        {
          Facet<dim> part = surface[i];
          for (const Hyperplane<dim> &bound : bounds)
            part = clip(part, bound);
          if (!std::all_of(part.begin(), part.end(), is_on_plane) || !is_more_than_roundoff(part))
            continue;
          covered.push_back(part);
          part = surface[i];
          surface.erase(surface.begin() + i);
          for (const Hyperplane<dim> &bound : bounds)
          {
            if (Facet<dim> beyond = clip(part, bound.flipped()); is_more_than_roundoff(beyond))
              surface.push_back(std::move(beyond));
            part = clip(part, bound);
          }
        }
        return covered;
      }

      const FractureNetwork<dim> &network;
      const Grid<dim> &grid;
      Tolerances tolerances;
      Index<dim> index = {};
      std::vector<FractureFacet<dim>> facets;
      std::vector<FractureFacet<dim>> walls;
      std::vector<Candidate> fronts;
    };

    template <int dim>
    std::vector<Candidate> find_candidates(const FractureNetwork<dim> &network,
                                           const IndexBox<dim> &range,
                                           const std::function<bool(const Index<dim> &)> &is_wanted)
    {
      const Grid<dim> &grid = network.grid();
      std::vector<Candidate> candidates;
      const auto add = [&](const Facet<dim> &facet, const int front, const int item)
      {
        for_each_cell_near(grid, range, facet, Tolerances(grid).touch,
                           [&](const Index<dim> &cell)
                           {
                             if (is_wanted(cell))
                               candidates.push_back({grid.cells().position(cell), front, item});
                           });
      };
      const NetworkGeometry<dim> &geometry = network.geometry();
      for (std::size_t i = 0; i < geometry.facets.size(); ++i)
        add(geometry.facets[i].facet, Candidate::facet, i);
      for (std::size_t i = 0; i < geometry.walls().size(); ++i)
        add(geometry.walls()[i].facet, Candidate::wall, i);
      for (std::size_t front = 0; front < geometry.fronts.size(); ++front)
        for (std::size_t i = 0; i < geometry.fronts[front].segments.size(); ++i)
          add({geometry.fronts[front].segments[i].a, geometry.fronts[front].segments[i].b}, front,
              i);
      std::sort(candidates.begin(), candidates.end());
      if (!geometry.voids)
        return candidates;

      // A cell's walls come first. Without any, it is all rock or has none.
      std::vector<Candidate> kept;
      for (const Candidate &candidate : candidates)
        if ((!kept.empty() && kept.back().cell == candidate.cell) ||
            candidate.front == Candidate::wall ||
            !geometry.voids->at(grid.centre(grid.cells()[candidate.cell])))
          kept.push_back(candidate);
      return kept;
    }
  } // namespace

  template <int dim>
  std::vector<CutCell<dim>> cut_cells(const FractureNetwork<dim> &network,
                                      const IndexBox<dim> &range,
                                      const std::function<bool(const Index<dim> &)> &is_wanted)
  {
    const std::vector<Candidate> candidates = find_candidates(network, range, is_wanted);
    std::vector<std::size_t> positions;
    std::vector<typename Cutter<dim>::Range> starts;
    for (auto candidate = candidates.begin(); candidate != candidates.end(); ++candidate)
      if (positions.empty() || positions.back() != candidate->cell)
      {
        positions.push_back(candidate->cell);
        starts.push_back(candidate);
      }
    starts.push_back(candidates.end());

    // Backwards, so that a cell's upper neighbours are cut when it is connected to them.
    const IndexBox<dim> all = network.grid().cells();
    Cutter<dim> cutter(network);
    std::vector<CutCell<dim>> cells(positions.size());
    for (std::size_t i = cells.size(); i-- > 0;)
    {
      cutter.load(starts[i], starts[i + 1]);
      CutCell<dim> &cell = cells[i] = cutter.cut();
      for (int side = 0; side < 2 * dim; ++side)
      {
        const int axis = side / 2;
        const bool is_upper = side % 2 == 1;
        const Index<dim> next = moved(cell.index, axis, is_upper ? 1 : -1);
        if (!range.contains(next) || !is_wanted(next))
          continue;
        const auto found = std::lower_bound(positions.begin(), positions.end(), all.position(next));
        if (found != positions.end() && *found == all.position(next))
        {
          if (is_upper)
            cutter.connect(cell, cells[found - positions.begin()], axis);
          continue;
        }
        cutter.connect_to_whole(cell, side, next);
      }
    }
    for (CutCell<dim> &cell : cells)
    {
      cutter.remove_voids(cell);
      cutter.attach_films(cell);
    }
    return cells;
  }

  template struct CutCell<2>;
  template struct CutCell<3>;
  template std::vector<CutCell<2>> cut_cells(const FractureNetwork<2> &, const IndexBox<2> &,
                                             const std::function<bool(const Index<2> &)> &);
  template std::vector<CutCell<3>> cut_cells(const FractureNetwork<3> &, const IndexBox<3> &,
                                             const std::function<bool(const Index<3> &)> &);
} // namespace msxfem
