#include "geometry/grid_walk.h"
#include "geometry/network_geometry.h"

#include <msxfem/base/input_error.h>
#include <msxfem/growth/extend_traces.h>

#include <sstream>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// A tip is at from + time * step, in local coordinates. It stops at time 1 unless it meets
    /// something by `last_time`.
    struct Path
    {
      Point<2> from;
      Tensor<1, 2> step;
      double bridge;
      double last_time;

      Point<2> at(const double time) const { return from + time * step; }
    };

    /// A path ends at a point: on something that stands still, on the path of `other` if that has
    /// come as far as `other_time`, or together with `other`.
    struct Meeting
    {
      double time;
      Point<2> point;
      int path;
      int other = -1;
      std::optional<double> other_time = {};
    };

    double cross(const Tensor<1, 2> &a, const Tensor<1, 2> &b)
    {
      return a[0] * b[1] - a[1] * b[0];
    }

    /// The time at which a path crosses the line from `start` along `edge`, and how far along.
    std::optional<std::pair<double, double>> crossing(const Path &path, const Point<2> &start,
                                                      const Tensor<1, 2> &edge,
                                                      const double tolerance)
    {
      const double turn = cross(path.step, edge);
      if (std::abs(turn) < 1e-9 * path.step.norm() * edge.norm())
        return {};
      const double time = cross(start - path.from, edge) / turn;
      const double share = cross(start - path.from, path.step) / turn;
      if (time * path.step.norm() <= tolerance || time > path.last_time ||
          std::abs(share - 0.5) > 0.5 + tolerance / edge.norm())
        return {};
      return std::pair(time, share);
    }

    class Meetings
    {
    public:
      Meetings(const FractureNetwork<2> &network, const std::vector<Path> &paths)
          : grid(network.grid()), paths(paths), tolerance(Tolerances(grid).merge / 2),
            near_paths(grid, 16 * paths.size(), grid.smallest_spacing())
      {
        for (std::size_t i = 0; i < paths.size(); ++i)
          near_paths.insert(i, {paths[i].from, paths[i].at(paths[i].last_time)});
        const Point<2> corner = grid.node(grid.n_cells);
        for (const Point<2> &a : {Point<2>(), corner})
          for (const Point<2> &b : {Point<2>(corner[0], 0), Point<2>(0, corner[1])})
            add_obstacle({a, b});
        for (const FractureFacet<2> &facet : network.geometry().facets)
          add_obstacle(facet.facet);
        for (const FractureFacet<2> &wall : network.geometry().walls())
          add_obstacle(wall.facet);
        for (const Front<2> &front : network.geometry().fronts)
          add_resting_tip(front.segments[0].a);
        for (std::size_t i = 0; i < paths.size(); ++i)
          for (const int j : near_paths.near({paths[i].from, paths[i].at(paths[i].last_time)}))
            if (int(i) != j)
              add_pair(i, j);
        std::sort(all.begin(), all.end(),
                  [](const Meeting &a, const Meeting &b)
                  { return a.time != b.time ? a.time < b.time : comes_before(a.point, b.point); });
      }

      /// In the order of their times. Not all of them come about.
      std::vector<Meeting> all;

    private:
      void add_obstacle(const Facet<2> &facet)
      {
        for (const int i : near_paths.near(facet))
          if (const auto found = crossing(paths[i], facet[0], facet[1] - facet[0], tolerance))
            all.push_back({found->first,
                           facet[0] + std::clamp(found->second, 0., 1.) * (facet[1] - facet[0]),
                           i});
      }

      void add_resting_tip(const Point<2> &tip)
      {
        const std::vector<int> near = near_paths.near({tip, tip});
        if (std::none_of(near.begin(), near.end(),
                         [&](const int i) { return paths[i].from.distance(tip) <= tolerance; }))
          for (const int i : near)
            if (const auto times = approach(paths[i], {tip, {}, paths[i].bridge, 0});
                times && (tip - paths[i].from) * paths[i].step > 0)
              all.push_back({times->first, tip, i});
      }

      void add_pair(const int i, const int j)
      {
        const Path &a = paths[i];
        const Path &b = paths[j];
        if (const auto found = crossing(a, b.from, b.step, tolerance);
            found && found->second <= found->first)
          all.push_back({found->first, a.at(found->first), i, j, found->second});
        if (const auto times = approach(a, b); times && i < j)
          if (const Point<2> middle = (a.at(times->second) + b.at(times->second)) / 2;
              (middle - a.from) * a.step > 0 && (middle - b.from) * b.step > 0)
            all.push_back({times->first, middle, i, j});
      }

      /// The times at which two tips come within a bridge of each other, and at which they are
      /// nearest.
      std::optional<std::pair<double, double>> approach(const Path &a, const Path &b) const
      {
        const Tensor<1, 2> gap = b.from - a.from;
        const Tensor<1, 2> speed = a.step - b.step;
        const double bridge = std::max(std::min(a.bridge, b.bridge), tolerance);
        if (!(gap * speed > 0))
          return {};
        const double nearest = gap * speed / speed.norm_square();
        if ((gap - std::min(nearest, 1.) * speed).norm() > bridge)
          return {};
        const double spare = std::max(bridge * bridge - (gap - nearest * speed).norm_square(), 0.);
        return std::pair(nearest - std::sqrt(spare) / speed.norm(), std::min(nearest, 1.));
      }

      const Grid<2> &grid;
      const std::vector<Path> &paths;
      double tolerance;
      Bins<2> near_paths;
    };

    [[noreturn]] void refuse_advance(const Advance &advance, const std::string &cause)
    {
      std::ostringstream message;
      message.precision(10);
      message << "The advance of fracture " << advance.fracture + 1 << " from (" << advance.tip
              << ") " << cause << '.';
      throw InputError(message.str());
    }

    /// A trace that doubles back has a tip between its ends, and gets a spur there.
    void lengthen(std::vector<Point<2>> &points, const Advance &advance, const Point<2> &end,
                  const double tolerance)
    {
      const auto tip =
          std::min_element(points.begin(), points.end(),
                           [&](const Point<2> &a, const Point<2> &b) {
                             return a.distance_square(advance.tip) < b.distance_square(advance.tip);
                           });
      if (tip->distance(advance.tip) > tolerance)
        refuse_advance(advance, "does not start at a point of its trace");
      if (*tip == points.back())
        points.push_back(end);
      else if (tip == points.begin())
        points.insert(tip, end);
      else
        points.insert(tip, {*tip, end});
    }
  } // namespace

  GrownTraces extend_traces(const FractureNetwork<2> &network, const std::vector<Advance> &advances)
  {
    const Grid<2> &grid = network.grid();
    std::vector<Path> paths;
    GrownTraces result{network.fractures(), {}};
    for (const Advance &advance : advances)
    {
      const double length = advance.step.norm();
      if (advance.fracture < 0 || advance.fracture >= int(result.fractures.size()))
        refuse_advance(advance, "names no fracture of the network");
      if (!(length > 0.02 * grid.smallest_spacing() && std::isfinite(length)))
        refuse_advance(advance, "must be finite, and longer than a fiftieth of a cell");

      // Round numbers often leave half a cell, and roundoff must not decide whether that holds.
      const double bridge = advance.breaks_bridges ? 0.501 * grid.smallest_spacing() : 0;
      paths.push_back({grid.to_local(advance.tip), advance.step, bridge, 1 + bridge / length});
      result.segments.push_back({advance.tip + advance.step});
    }

    std::vector<double> stops(paths.size(), 1);
    const auto is_joined = [&](const int i) { return result.segments[i].is_joined; };
    for (const auto &[time, point, path, other, other_time] : Meetings(network, paths).all)
    {
      const bool is_mutual = other >= 0 && !other_time;
      if (is_joined(path) || (is_mutual && is_joined(other)) ||
          (other_time && *other_time > stops[other]))
        continue;
      for (const int i : {path, is_mutual ? other : path})
      {
        result.segments[i] = {grid.to_user(point), true};
        stops[i] = time;
      }
    }

    for (std::size_t i = 0; i < advances.size(); ++i)
      lengthen(result.fractures[advances[i].fracture].points, advances[i], result.segments[i].end,
               4 * Tolerances(grid).merge);
    return result;
  }
} // namespace msxfem
