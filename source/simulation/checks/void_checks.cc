#include "simulation/checks/void_checks.h"

#include "base/mpi.h"
#include "io/output/number_text.h"
#include "mechanics/system_data.h"

#include <sstream>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    constexpr std::array side_names = {"West", "East", "South", "North", "Bottom", "Top"};

    /// Of the rock's walls: that of the ground, and then of each cavity.
    template <int dim>
    std::vector<double> measure_walls(const SpaceData<dim> &space)
    {
      std::vector<double> sums(1 + space.network().voids().cavities.size());
      for (const CutCell<dim> &cell : space.mesh.cut_cells())
        if (space.mesh.owns(cell.index))
          for (const auto &wall : cell.walls)
            sums[wall.void_number - air] += measure<dim>(wall.facet);
      mpi::sum(sums, space.communicator());
      return sums;
    }

    /// In cells: the largest extent along an axis, leaving out the longest in 3D.
    template <int dim>
    double cells_across(const Grid<dim> &grid, const Cavity<dim> &cavity)
    {
      Point<dim> lower = cavity.polygons[0][0];
      Point<dim> upper = lower;
      for (const std::vector<Point<dim>> &polygon : cavity.polygons)
        for (const Point<dim> &point : polygon)
          for (int axis = 0; axis < dim; ++axis)
          {
            lower[axis] = std::min(lower[axis], point[axis]);
            upper[axis] = std::max(upper[axis], point[axis]);
          }
      std::array<double, dim> extents;
      for (int axis = 0; axis < dim; ++axis)
        extents[axis] = (upper[axis] - lower[axis]) / grid.spacing(axis);
      std::sort(extents.begin(), extents.end());
      return extents[1];
    }

    template <int dim>
    void warn_of_sides(const Case<dim> &setup, const SpaceData<dim> &space, Log &log)
    {
      std::vector<double> rock(2 * dim);
      space.mesh.for_each_owned_cell(
          [&](const Index<dim> &cell)
          {
            for (int side = 0; side < 2 * dim; ++side)
              if (cell[side / 2] == side % 2 * (setup.grid.n_cells[side / 2] - 1))
                rock[side] += space.mesh.rock_in_side(cell, side);
          });
      mpi::sum(rock, space.communicator());
      for (int side = 0; side < 2 * dim; ++side)
      {
        bool is_set = false;
        for (int c = 0; c < dim; ++c)
          is_set = is_set || setup.body.is_fixed[side][c] || setup.loads.traction[side][c];
        if (is_set && rock[side] == 0)
          log.warn(std::string("Boundary/") + side_names[side] +
                   ": has no effect, since no rock reaches that side. To load the ground, set "
                   "Loads/Ground pressure.");
      }
    }
  } // namespace

  template <int dim>
  void warn_of_voids(const Case<dim> &setup, const EnrichedSpace<dim> &space, Log &log)
  {
    if (setup.voids.empty())
      return;
    const std::vector<double> walls = measure_walls(space.data());
    if (setup.voids.ground_level && walls[0] == 0)
      log.warn("Mesh/Ground level: has no effect, since the ground is nowhere below the top of the "
               "box.");
    std::vector<std::string> idle;
    std::vector<std::string> small;
    for (std::size_t i = 0; i < setup.voids.cavities.size(); ++i)
      if (const Cavity<dim> &cavity = space.mesh().network().voids().cavities[i]; walls[i + 1] == 0)
        idle.push_back(cavity.place);
      else if (cells_across(setup.grid, cavity) < 3.9)
        small.push_back(cavity.place);
    if (!idle.empty())
      log.warn("Cavities that have no effect, since they lie outside the box, above the ground or "
               "within another: " +
               std::to_string(idle.size()) + ". The first is " + idle[0] + ".");
    if (!small.empty())
      log.warn("Cavities too small for the mesh, round which the rock is too stiff: " +
               std::to_string(small.size()) + ". The first is " + small[0] +
               ". More Mesh/Cells resolve them.");
    warn_of_sides(setup, space.data(), log);
  }

  template <int dim>
  void report_wedges(const LinearSystem<dim> &system, Log &log)
  {
    constexpr std::size_t most_listed = 5;
    const FreeMotions<dim> &motions = system.data().motions;
    const Grid<dim> &grid = system.data().space.grid();
    const auto volume = [&](const int block) { return motions.blocks.shape(block).volume; };
    std::vector<int> blocks(motions.blocks.size());
    std::iota(blocks.begin(), blocks.end(), 0);
    std::stable_sort(blocks.begin(), blocks.end(),
                     [&](const int a, const int b) { return volume(a) > volume(b); });

    // Rollers on the upright sides, as in a slice of a tunnel, let a block fall.
    const SpaceData<dim> &space = system.data().space;
    std::vector<double> is_carried(blocks.size());
    for (const auto &support : system.data().constraints.supports())
      if (support.direction == dim - 1 && space.mesh.owns(support.node))
        is_carried[motions.blocks.of_component(space.mesh.number(support.node),
                                               support.component)] = 1;
    mpi::max(is_carried, space.communicator());

    std::size_t n_wedges = 0;
    bool is_any_loose = false;
    std::ostringstream places;
    places.precision(8);
    for (std::size_t i = 1; i < blocks.size(); ++i)
      if (const auto &shape = motions.blocks.shape(blocks[i]);
          shape.walls > 0 && is_carried[blocks[i]] == 0 && shape.volume > 1e-3 * grid.cell_volume())
      {
        const auto &cluster = motions.cluster_of(blocks[i]);
        is_any_loose = is_any_loose || (&cluster != &motions.cluster_of(blocks[0]) &&
                                        cluster.motions.n_columns > 0);
        if (n_wedges++ < most_listed)
          places << (n_wedges > 1 ? ", " : "") << rounded(shape.volume) << " round ("
                 << grid.to_user(shape.centroid) << ")";
      }
    const std::string message =
        "Wedges that fractures cut off at a wall or the ground: " + std::to_string(n_wedges) +
        ". The largest have " + (dim == 2 ? "areas" : "volumes") + " of " + places.str() + ".";
    if (is_any_loose)
      log.warn(message + " Free faces do not keep a block from falling. To see whether friction "
                         "does, set Fractures/Contact and Loads/Gravity.");
    else if (n_wedges > 0)
      log.say(message);
  }

  template void warn_of_voids(const Case<2> &, const EnrichedSpace<2> &, Log &);
  template void warn_of_voids(const Case<3> &, const EnrichedSpace<3> &, Log &);
  template void report_wedges(const LinearSystem<2> &, Log &);
  template void report_wedges(const LinearSystem<3> &, Log &);
} // namespace msxfem
