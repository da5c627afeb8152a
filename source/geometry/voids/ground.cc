// Samples the ground's level.

#include "geometry/voids/shells.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// In cells: how closely a profile follows the level, and how thin a cliff gets.
    constexpr double accuracy = 1e-4;
    constexpr double finest_step = 1e-8;

    /// Appends the points after `a`, up to `b`. A kink or a cliff takes a few for each halving.
    void refine(const std::function<Point<2>(double)> &at, const Point<2> &a, const Point<2> &b,
                const double cell_size, int &budget, std::vector<Point<2>> &points)
    {
      const Point<2> middle = at((a[0] + b[0]) / 2);
      if (b[0] - a[0] < finest_step * cell_size ||
          std::abs(middle[1] - (a[1] + b[1]) / 2) <= accuracy * cell_size || --budget < 0)
        return points.push_back(b);
      refine(at, a, middle, cell_size, budget, points);
      refine(at, middle, b, cell_size, budget, points);
    }
  } // namespace

  Shell<2> ground_shell(const Grid<2> &grid, const std::function<double(Point<2>)> &level)
  {
    const auto at = [&](const double x) { return Point<2>(x, level({x, 0})); };
    const Tensor<1, 2> step({grid.spacing(0), 0});
    std::vector<Point<2>> points = {at(0) - step, at(0)};
    for (int i = 0; i < grid.n_cells[0]; ++i)
      for (const double share : {0.25, 0.5, 0.75, 1.})
      {
        int budget = 40;
        refine(at, Point<2>(points.back()), at((i + share) * step[0]), grid.smallest_spacing(),
               budget, points);
      }
    points.push_back(points.back() + step);
    return thinned_line(points, 10 * accuracy * grid.smallest_spacing());
  }

  Shell<3> ground_shell(const Grid<3> &grid, const std::function<double(Point<3>)> &level)
  {
    const IndexBox<3> nodes{{-1, -1, 0}, {grid.n_cells[0] + 2, grid.n_cells[1] + 2, 1}};
    std::vector<Point<3>> points;
    for (const Index<3> &node : nodes)
      points.emplace_back(grid.node(node))[2] = level(grid.node(
          {std::clamp(node[0], 0, grid.n_cells[0]), std::clamp(node[1], 0, grid.n_cells[1]), 0}));

    Shell<3> shell;
    for (const Index<3> &cell :
         IndexBox<3>{nodes.lower, {nodes.upper[0] - 1, nodes.upper[1] - 1, 1}})
    {
      std::array<Point<3>, 4> round;
      for (int k = 0; k < 4; ++k)
        round[k] = points[nodes.position(vertex_of(cell, k ^ (k >> 1)))];

      // The diagonal that passes nearer to the ground follows a ridge or a valley.
      if (grid.cells().contains(cell))
        if (const double twice = 2 * level(grid.centre(cell));
            std::abs(round[1][2] + round[3][2] - twice) <
            std::abs(round[0][2] + round[2][2] - twice) - accuracy * grid.smallest_spacing())
          std::rotate(round.begin(), round.begin() + 1, round.end());
      shell.push_back({round[0], round[1], round[2]});
      shell.push_back({round[0], round[2], round[3]});
    }
    return shell;
  }
} // namespace msxfem
