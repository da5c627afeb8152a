#include "io/input/ground_input.h"

#include "io/input/fractures/fracture_input.h"
#include "io/input/fractures/outlines.h"
#include "io/input/fractures/profile_table.h"
#include "io/input/gis/gis.h"
#include "io/input/limits.h"
#include "io/input/parameters/key_table.h"
#include "io/input/text/column_unit.h"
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

    std::optional<Profile> read_profile_table(const std::string &file, const Extent &site,
                                              Warnings &warnings)
    {
      if (is_gis_raster(file))
        refuse(file, "in 2D the ground is a profile, and no raster. Sample the raster along the "
                     "section, and give a table of distance and elevation.");
      if (is_gis_database(file) ||
          is_one_of(extension_of(file), {".dxf", ".json", ".geojson", ".dbf", ".shx", ".prj"}))
        return {};
      Warnings own;
      const std::string text = read_text(file, limits::fracture_file_bytes, own);
      if (starts_with(trim(text), "{"))
        return {};
      std::optional<Profile> profile = parse_profile(parse_table(text, file), site, own);
      if (profile)
      {
        profile->system = system_of_table(file, profile->system, own);
        warnings.insert(warnings.end(), own.begin(), own.end());
      }
      return profile;
    }

    /// In any format for traces.
    Profile read_profile_line(const std::string &file, Warnings &warnings)
    {
      const FractureRecords given = read_outlines(file, {2, "", {}}, "Mesh", warnings);
      if (given.records.size() != 1)
        refuse(file, "it holds " + to_text(given.records.size()) +
                         " separate lines. In 2D the ground is one line of x, y points.");
      Profile profile{{}, {}, {}, given.system};
      const std::vector<double> &numbers = given.records[0].numbers;
      for (std::size_t i = 0; i < numbers.size(); ++i)
        (i % 2 == 0 ? profile.distances : profile.heights).push_back(numbers[i]);
      remove_usual_marks(profile.heights);
      return profile;
    }

    /// Without the points that have no height, which must not be needed.
    std::vector<std::pair<double, double>> points_of(Profile profile, const std::string &file,
                                                     const Extent &site)
    {
      std::vector<double> &x = profile.distances;
      if (x.front() > x.back())
      {
        std::reverse(x.begin(), x.end());
        std::reverse(profile.heights.begin(), profile.heights.end());
        std::reverse(profile.lines.begin(), profile.lines.end());
      }
      const auto place = [&](const std::size_t i)
      { return profile.lines.empty() ? file : line_place(file, profile.lines[i]); };
      if (const std::size_t i = std::is_sorted_until(x.begin(), x.end()) - x.begin(); i < x.size())
        refuse(place(i - 1), "the ground turns back at x = " + to_text(x[i - 1]) +
                                 ". List its points in order, and give an overhang as a cavity.");
      const double slack = 1e-6 * (site[2] - site[0]);
      check_cover(x.front(), x.back(), slack, site, 0, file);

      std::vector<std::pair<double, double>> points;
      for (std::size_t i = 0; i < x.size(); ++i)
        if (!std::isnan(profile.heights[i]))
          points.emplace_back(x[i], profile.heights[i]);
        else if (x[std::min(i + 1, x.size() - 1)] > site[0] + slack &&
                 x[i > 0 ? i - 1 : 0] < site[2] - slack)
          refuse(place(i), "the box needs the ground at x = " + to_text(x[i]) +
                               ", but its height is missing, or is a mark for no data such as "
                               "-9999. Give the height, or remove the point.");
      return points;
    }

    Ground read_profile(const std::string &file, const Extent &site, Warnings &warnings)
    {
      const std::optional<Profile> table = read_profile_table(file, site, warnings);
      const Profile profile = table ? *table : read_profile_line(file, warnings);
      return {[points = points_of(profile, file, site)](const Position &position)
              {
                const auto next = std::upper_bound(
                    points.begin() + 1, points.end() - 1, position[0],
                    [](const double x, const auto &point) { return x < point.first; });
                const auto [x, y] = *(next - 1);
                return next->first == x
                           ? y
                           : y + (position[0] - x) / (next->first - x) * (next->second - y);
              },
              profile.system};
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
                   "the box needs the ground here, but the cell holds no data, or a mark for that "
                   "such as -9999. Fill the gaps, for example with gdal_fillnodata.");
          sum += weight * value;
        }
      return sum;
    }

    /// Of the unit that a raster gives its values. That of its reference system is checked with it.
    void warn_of_height_unit(const PropertyGrid &grid, const std::string &file, Warnings &warnings)
    {
      const std::string of_map = unit_name(grid.system.map_unit.value_or(1));
      const std::optional<double> metres = length_unit_in(grid.unit);
      if (metres && unit_name(*metres) != of_map &&
          !(grid.system.height_unit && unit_name(*grid.system.height_unit) != of_map))
        warnings.push_back(file + ": the heights are in " + unit_name(*metres) +
                           ", and are not converted. Scale them to the unit of x and y.");
    }

    Ground read_raster(const std::string &file, const Extent &site, Warnings &warnings)
    {
      const GridRequest request{{}, "", true};
      const auto grid = std::make_shared<PropertyGrid>(
          is_gis_raster(file) ? read_gis_raster(file, request, 0, warnings)
                              : parse_grid(read_text(file, limits::grid_file_bytes, warnings), file,
                                           request, warnings));
      if (grid->format != PropertyGrid::Format::raster || !grid->extent)
        refuse(file, "in 3D the ground is an elevation raster with a georeference. Give a GeoTIFF, "
                     "or an ASCII grid of ESRI, GRASS or Surfer.");
      if (grid->system.unit == ReferenceSystem::Unit::unknown)
        grid->system = read_prj(file, warnings);
      if (grid->system.unit == ReferenceSystem::Unit::degree)
        refuse_degrees(file);
      warn_of_height_unit(*grid, file, warnings);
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
                   "The same from a file: a profile in 2D, an elevation raster in 3D.");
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
    refuse_height({with_constants(keys.level, variables), keys.level.place}, variables.dim);
    return {Expression(keys.level, variables), {}};
  }
} // namespace msxfem::input
