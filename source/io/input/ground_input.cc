#include "io/input/ground_input.h"

#include "io/input/fractures/outlines.h"
#include "io/input/gis/gis.h"
#include "io/input/limits.h"
#include "io/input/parameters/key_table.h"
#include "io/input/text/numbers.h"
#include "io/input/text/text_file.h"

#include <algorithm>
#include <cmath>

namespace msxfem::input
{
  namespace
  {
    void check_cover(const double from, const double to, const double slack, const Extent &site,
                     const int axis, const std::string &file)
    {
      if (!(from < to && from - slack <= site[axis] && to + slack >= site[axis + 2]))
        refuse(file, "the ground reaches from " + to_text(from) + " to " + to_text(to) + " in " +
                         "xy"[axis] + ", and does not cover the box from " + to_text(site[axis]) +
                         " to " + to_text(site[axis + 2]) +
                         ". Use the same coordinates for both, or a smaller box.");
    }

    Ground read_profile(const std::string &file, const Extent &site, Warnings &warnings)
    {
      const FractureRecords given = read_outlines(file, {2, "", {}}, "Mesh", warnings);
      if (given.records.size() != 1)
        refuse(file, "it holds " + to_text(given.records.size()) +
                         " separate lines. In 2D the ground is one line of x, y points.");
      const std::vector<double> &numbers = given.records[0].numbers;
      std::vector<std::pair<double, double>> points;
      for (std::size_t i = 0; i < numbers.size(); i += 2)
        points.emplace_back(numbers[i], numbers[i + 1]);
      if (points.front().first > points.back().first)
        std::reverse(points.begin(), points.end());
      const auto is_left = [](const auto &a, const auto &b) { return a.first < b.first; };
      if (const auto turn = std::is_sorted_until(points.begin(), points.end(), is_left);
          turn != points.end())
        refuse(file, "the ground turns back at x = " + to_text((turn - 1)->first) +
                         ". List its points in order, and give an overhang as a cavity.");
      check_cover(points.front().first, points.back().first, 1e-6 * (site[2] - site[0]), site, 0,
                  file);
      return {[points, is_left](const Position &position)
              {
                const auto next = std::upper_bound(points.begin() + 1, points.end() - 1,
                                                   std::pair(position[0], 0.), is_left);
                const auto [x, y] = *(next - 1);
                return next->first == x
                           ? y
                           : y + (position[0] - x) / (next->first - x) * (next->second - y);
              },
              given.system};
    }

    /// Bilinear between the centres of the raster's cells, and on to its edge.
    double elevation_at(const PropertyGrid &grid, const Extent &extent, const Position &position,
                        const std::string &file)
    {
      std::array<std::size_t, 2> first = {};
      std::array<double, 2> shares = {};
      for (int axis = 0; axis < 2; ++axis)
      {
        const double n = grid.n_cells[axis];
        const double place =
            (position[axis] - extent[axis]) / (extent[axis + 2] - extent[axis]) * n - 0.5;
        first[axis] = std::clamp(place, 0., std::max(n - 2, 0.));
        shares[axis] = n > 1 ? place - first[axis] : 0;
      }
      double sum = 0;
      for (const std::size_t j : {0, 1})
        for (const std::size_t i : {0, 1})
        {
          const double weight = (i == 1 ? shares[0] : 1 - shares[0]) * //
                                (j == 1 ? shares[1] : 1 - shares[1]);
          if (std::abs(weight) < 1e-12)
            continue;
          const std::size_t row = grid.n_cells[1] - 1 - first[1] - j;
          const double value = grid.values[row * grid.n_cells[0] + first[0] + i];
          if (!std::isfinite(value))
            refuse(file + ", row " + to_text(row + 1) + ", column " + to_text(first[0] + i + 1),
                   "the box needs the ground here, but the cell holds no data. Fill the gaps, for "
                   "example with gdal_fillnodata.");
          sum += weight * value;
        }
      return sum;
    }

    Ground read_raster(const std::string &file, const Extent &site, Warnings &warnings)
    {
      const auto grid = std::make_shared<PropertyGrid>(
          is_gis_raster(file)
              ? read_gis_raster(file, {}, 0, warnings)
              : parse_grid(read_text(file, limits::grid_file_bytes, warnings), file, {}, warnings));
      if (grid->format != PropertyGrid::Format::raster || !grid->extent)
        refuse(file, "in 3D the ground is an elevation raster with a georeference. Give a GeoTIFF "
                     "or an ESRI ASCII grid.");
      if (grid->system.unit == ReferenceSystem::Unit::unknown)
        grid->system = read_prj(file, warnings);
      if (grid->system.unit == ReferenceSystem::Unit::degree)
        refuse_degrees(file);
      const Extent extent = *grid->extent;
      for (int axis = 0; axis < 2; ++axis)
        check_cover(extent[axis], extent[axis + 2],
                    0.5 * (extent[axis + 2] - extent[axis]) / grid->n_cells[axis], site, axis,
                    file);
      return {[=](const Position &position) { return elevation_at(*grid, extent, position, file); },
              grid->system};
    }

    /// A level that used the height would be taken at the bottom of the box.
    void refuse_height(const Entry &entry, const int dim)
    {
      const std::string text = " " + lower_case(entry.text) + " ";
      const char height = "xyz"[dim - 1];
      const auto is_in_name = [](const unsigned char c) { return std::isalnum(c) || c == '_'; };
      for (std::size_t i = 1; i + 1 < text.size(); ++i)
        if (text[i] == height && !is_in_name(text[i - 1]) && !is_in_name(text[i + 1]))
          refuse(entry.place, std::string("the level is the ground's ") + height +
                                  ", and cannot depend on it. Write it in " +
                                  (dim == 2 ? "x." : "x and y."));
    }
  } // namespace

  void declare_ground(KeyTable &table, GroundKeys &keys)
  {
    table.add("Ground level", keys.level, "expression",
              "The last coordinate of the ground. There is no rock above it. Empty fills the box.");
    table.add_path("Ground file", keys.file,
                   "The same from a file: a line of points in 2D, an elevation raster in 3D.");
  }

  Ground read_ground(const GroundKeys &keys, const Variables &variables, const Extent &site,
                     Warnings &warnings)
  {
    if (!keys.file.empty() && !keys.level.empty())
      refuse(keys.file.place, "Ground level is set too. Leave one of them out.");
    if (!keys.file.empty())
      return (variables.dim == 2 ? read_profile : read_raster)(keys.file.text, site, warnings);
    if (keys.level.empty())
      return {};
    refuse_height(keys.level, variables.dim);
    return {Expression(keys.level, variables), {}};
  }
} // namespace msxfem::input
