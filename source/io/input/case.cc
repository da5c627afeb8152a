#include "io/input/case.h"

#include "geometry/network_geometry.h"
#include "io/input/fields/fields.h"
#include "io/input/fields/named_grids.h"
#include "io/input/fields/stress_at_depth.h"
#include "io/input/fields/to_field.h"
#include "io/input/fractures/fracture_input.h"
#include "io/input/fractures/joint_check.h"
#include "io/input/fractures/network_input.h"
#include "io/input/friction_check.h"
#include "io/input/idle_keys.h"
#include "io/input/limits.h"
#include "io/input/parameters/key_table.h"
#include "io/input/parameters/resolved_keys.h"
#include "io/input/text/numbers.h"
#include "io/input/text/text_file.h"
#include "io/names.h"

namespace msxfem
{
  using namespace dealii;
  using namespace input;

  namespace
  {
    template <int dim>
    Point<dim> point_at(const double *const coordinates)
    {
      Point<dim> point;
      for (int axis = 0; axis < dim; ++axis)
        point[axis] = coordinates[axis];
      return point;
    }

    template <int dim>
    Point<dim> read_point(const Entry &entry)
    {
      return point_at<dim>(entry.numbers(dim, dim == 2 ? "x, y" : "x, y, z").data());
    }

    template <int dim>
    std::string box_text(const Grid<dim> &grid)
    {
      const auto text = [](const Point<dim> &point)
      {
        std::string list;
        for (int axis = 0; axis < dim; ++axis)
          list += (axis == 0 ? "(" : ", ") + to_text(point[axis]);
        return list + ")";
      };
      return "from " + text(grid.lower) + " to " + text(grid.upper);
    }

    /// A grid that has its corners, but no cells yet.
    template <int dim>
    Grid<dim> read_corners(const MeshKeys &keys, const std::vector<double> &box_of_file,
                           const std::vector<Fracture<dim>> &fractures)
    {
      Grid<dim> grid = {};
      const bool is_given = !keys.lower_corner.empty() && !keys.upper_corner.empty();
      if (is_given)
        grid = {read_point<dim>(keys.lower_corner), read_point<dim>(keys.upper_corner), {}};
      else if (!keys.lower_corner.empty() || !keys.upper_corner.empty() || fractures.empty())
        refuse(keys.lower_corner.empty() ? keys.lower_corner.place : keys.upper_corner.place,
               "this key has no value. Set both corners, or neither to take the bounding box of "
               "the fractures in File, Coordinates and Discs.");
      else if (!box_of_file.empty())
        grid = {point_at<dim>(box_of_file.data()), point_at<dim>(box_of_file.data() + dim), {}};
      else
      {
        grid.lower = grid.upper = fractures[0].points[0];
        for (const Fracture<dim> &fracture : fractures)
          for (const Point<dim> &point : fracture.points)
            for (int axis = 0; axis < dim; ++axis)
            {
              grid.lower[axis] = std::min(grid.lower[axis], point[axis]);
              grid.upper[axis] = std::max(grid.upper[axis], point[axis]);
            }
      }

      const double diagonal = grid.lower.distance(grid.upper);
      for (int axis = 0; axis < dim; ++axis)
        if (!(grid.upper[axis] - grid.lower[axis] > std::max(1e-9 * diagonal, 1e-30)))
          refuse(keys.upper_corner.place,
                 (is_given ? "the box " : "the fractures' bounding box ") + box_text(grid) +
                     " has no extent in " + "xyz"[axis] +
                     ". Set an upper corner above the lower corner in every direction.");
      return grid;
    }

    template <int dim>
    Index<dim> read_cells(const Entry &entry, const Tensor<1, dim> &sides)
    {
      std::vector<double> counts = read_counts(entry, dim);
      if (counts.size() == 1)
      {
        double longest = 0;
        for (int axis = 0; axis < dim; ++axis)
          longest = std::max(longest, sides[axis]);
        const double spacing = longest / counts[0];
        counts.resize(dim);
        for (int axis = 0; axis < dim; ++axis)
          counts[axis] = std::max(1., std::round(sides[axis] / spacing));
      }
      double n_unknowns = dim;
      for (const double count : counts)
        n_unknowns *= count + 1;
      if (n_unknowns > limits::unknowns)
        refuse(entry.place, "these cells make " + to_text(n_unknowns) +
                                " unknowns, and the limit is " + to_text(limits::unknowns) +
                                ". Use fewer cells.");
      Index<dim> n_cells = {};
      std::copy(counts.begin(), counts.end(), n_cells.begin());
      return n_cells;
    }

    /// Points that rounding has put just outside the box are moved onto it.
    template <int dim>
    Point<dim> in_box(Point<dim> point, const Entry &item, const Grid<dim> &grid)
    {
      const double slack = 1e-9 * grid.lower.distance(grid.upper);
      for (int axis = 0; axis < dim; ++axis)
      {
        if (point[axis] < grid.lower[axis] - slack || point[axis] > grid.upper[axis] + slack)
          refuse(item.place, "(" + item.text + ") lies outside the box " + box_text(grid) +
                                 ". Move it into the box.");
        point[axis] = std::clamp(point[axis], grid.lower[axis], grid.upper[axis]);
      }
      return point;
    }

    template <int dim>
    std::vector<Point<dim>> read_points_in_box(const Entry &entry, const Grid<dim> &grid)
    {
      std::vector<Point<dim>> points;
      for (const Entry &item : entry.items("point"))
        points.push_back(in_box(read_point<dim>(item), item, grid));
      return points;
    }

    template <int dim>
    std::vector<std::array<Point<dim>, 2>> read_lines(const OutputKeys &keys, const Grid<dim> &grid)
    {
      std::vector<std::array<Point<dim>, 2>> lines;
      for (const Entry &item : keys.lines.items("line"))
      {
        const std::vector<double> ends = item.numbers(
            std::size_t(2) * dim, dim == 2 ? "x1, y1, x2, y2" : "x1, y1, z1, x2, y2, z2");
        lines.push_back({in_box(point_at<dim>(ends.data()), item, grid),
                         in_box(point_at<dim>(ends.data() + dim), item, grid)});
        if (lines.back()[0] == lines.back()[1])
          refuse(item.place, "the line has no length. For one point, set Probes.");
      }
      if (lines.size() * keys.line_points > limits::line_points)
        refuse(keys.lines.place, "the lines have more than " + to_text(limits::line_points) +
                                     " points in all. Use fewer lines, or fewer Line points.");
      return lines;
    }

    template <int dim>
    UpscalingSettings<dim> read_upscaling(const UpscalingKeys &keys, const Grid<dim> &grid)
    {
      UpscalingSettings<dim> settings;
      if (keys.sides.empty())
        return settings;
      for (const UpscalingSides sides : {UpscalingSides::displacement, UpscalingSides::traction})
        if (canonical(keys.sides.text) == upscaling_side_names[int(sides)])
          settings.sides = sides;
      if (settings.sides == UpscalingSides::none)
        refuse(keys.sides.place, in_quotes(keys.sides.text) +
                                     " is not allowed. Write displacement or traction, or nothing "
                                     "for an ordinary run.");
      if (keys.window.empty())
        return settings;
      if (keys.window.items("point").size() != 2)
        refuse(keys.window.place,
               "give the lower and the upper corner, with a semicolon between them.");
      const std::vector<Point<dim>> corners = read_points_in_box(keys.window, grid);
      settings.window = {{corners[0], corners[1]}};
      return settings;
    }

    template <int dim>
    OutputSettings<dim> read_output(const OutputKeys &keys, const Grid<dim> &grid)
    {
      if (keys.directory.empty())
        refuse(keys.directory.place, "this key has no value. Name a folder.");
      OutputSettings<dim> output;
      output.directory = keys.directory.text;
      output.probes = read_points_in_box(keys.probes, grid);
      output.basis_functions = read_points_in_box(keys.basis_functions, grid);
      output.lines = read_lines(keys, grid);
      output.n_line_points = keys.line_points;
      output.write_fields = keys.fields;
      output.write_tips = keys.tips;
      output.export_system = keys.export_system;
      return output;
    }

    template <int dim>
    Box box_of(const Grid<dim> &grid)
    {
      Box box;
      box.dim = dim;
      for (int axis = 0; axis < dim; ++axis)
      {
        box.lower[axis] = grid.lower[axis];
        box.upper[axis] = grid.upper[axis];
        box.n_cells[axis] = grid.n_cells[axis];
      }
      return box;
    }

    void check_systems(const ReferenceSystem &of_fractures, const ReferenceSystem &of_property,
                       const Box &box, Warnings &warnings)
    {
      const Extent site = {box.lower[0], box.lower[1], box.upper[0], box.upper[1]};
      const double half_cell = (box.upper[0] - box.lower[0]) / box.n_cells[0] / 2;
      check_same_system(of_fractures, of_property, site, half_cell, warnings);

      // A file that names no system is in that of the other.
      const auto check = [&](const ReferenceSystem &system, const ReferenceSystem &other)
      {
        if (system.unit != ReferenceSystem::Unit::unknown ||
            other.unit != ReferenceSystem::Unit::length)
          check_lengths(system, site, true, warnings);
      };
      check(of_fractures, of_property);
      check(of_property, of_fractures);
    }

    /// Reads the constants and all property grids, and holds the grids and the fractures to one
    /// reference system.
    Variables read_grids(const Parameters &parameters, const ReferenceSystem &of_fractures,
                         const Box &box, Warnings &warnings)
    {
      const MaterialKeys &keys = parameters.material;
      const Property property = read_property(keys.property, box, warnings);
      Variables variables = read_variables(keys, box, property);
      parameters.constants.define(keys, variables, warnings);
      const std::map<std::string, Property> grids =
          read_named_grids(keys, box, variables, warnings);
      ReferenceSystem known = property.system;
      for (const auto &[name, grid] : grids)
        if (known.unit == ReferenceSystem::Unit::unknown &&
            grid.system.unit != ReferenceSystem::Unit::unknown)
          known = grid.system;
      check_systems(of_fractures, known, box, warnings);

      for (const auto &[name, grid] : grids)
      {
        Warnings found;
        if (grid.system.unit != ReferenceSystem::Unit::unknown)
          check_systems(known, grid.system, box, found);
        for (const std::string &warning : found)
          if (std::find(warnings.begin(), warnings.end(), warning) == warnings.end())
            warnings.push_back(warning);
        variables.grids[name] = grid.value;
      }
      return variables;
    }

    template <int dim>
    Voids<dim> read_voids(const Parameters &parameters, const Variables &variables,
                          const ReferenceSystem &of_fractures, const Grid<dim> &grid,
                          Warnings &warnings)
    {
      ReferenceSystem of_cavities;
      Voids<dim> voids{
          read_cavities<dim>(parameters.cavities, grid.smallest_spacing(), of_cavities, warnings)};
      const Ground ground =
          read_ground(parameters.mesh.ground, variables,
                      {grid.lower[0], grid.lower[1], grid.upper[0], grid.upper[1]}, warnings);
      if (ground.level)
        voids.ground_level = to_field<dim>(ground.level, false);

      Warnings found;
      for (const auto &[a, b] : {std::pair(of_fractures, of_cavities),
                                 {of_fractures, ground.system},
                                 {of_cavities, ground.system}})
        if (!b.file.empty())
          check_systems(a, b, box_of(grid), found);
      for (const std::string &warning : found)
        if (std::find(warnings.begin(), warnings.end(), warning) == warnings.end())
          warnings.push_back(warning);
      return voids;
    }

    template <int dim>
    void read_load_steps(const Parameters &parameters, const Variables &variables,
                         Case<dim> &result, Warnings &warnings)
    {
      Variables last = variables;
      last.t = 1;
      result.loads = read_loads<dim>(parameters, last, warnings);
      result.n_steps = parameters.loads.steps;
      result.loads_at = [parameters, variables](const double t)
      {
        Variables now = variables;
        now.t = t;
        Warnings repeated;
        return read_loads<dim>(parameters, now, repeated);
      };
      if (result.n_steps > 1 && !variables.used->t)
        warnings.emplace_back("Loads/Steps: no load uses t, so all steps are the same. Nothing is "
                              "scaled by itself: write 1e6 * t for a load that grows.");
    }

    template <int dim>
    void read_in_situ_state(const Parameters &parameters, const Variables &variables,
                            Case<dim> &result, Warnings &warnings)
    {
      const LoadKeys &keys = parameters.loads;
      result.equilibrate = keys.equilibrate;
      if ((!keys.equilibrate && keys.total_stress.empty()) || !parameters.upscaling.sides.empty())
        return;
      const Loads<dim> &loads =
          result.in_situ.emplace(read_in_situ_loads<dim>(parameters, variables));
      bool is_loaded = loads.initial_stress || loads.body_force || loads.ground_pressure ||
                       loads.fracture_pressure;
      for (const auto &side : loads.traction)
        for (const Field<dim> &component : side)
          is_loaded = is_loaded || component;
      if (keys.equilibrate && !is_loaded)
        warnings.emplace_back("Loads/Equilibrate: has no effect without an in-situ stress, gravity "
                              "or a traction at t = 0.");
    }

    template <int dim>
    FractureCounts count_fractures(const std::vector<Fracture<dim>> &fractures)
    {
      FractureCounts counts = {fractures.size()};
      for (const Fracture<dim> &fracture : fractures)
        for (std::size_t i = 0; i < n_attributes; ++i)
          counts.own[i] += own_value(fracture, i) ? 1 : 0;
      return counts;
    }

    template <int dim>
    Case<dim> make_case(const Parameters &parameters, const KeyTable &table, Warnings &warnings)
    {
      Case<dim> result;
      const FractureRecords given = read_records(parameters.fractures, dim, warnings);
      result.fractures = to_fractures<dim>(given);
      Grid<dim> &grid = result.grid;
      grid = read_corners(parameters.mesh, given.box, result.fractures);
      grid.n_cells = read_cells<dim>(parameters.mesh.cells, grid.upper - grid.lower);
      std::copy_n(
          read_coarsening_ratio(parameters.solver.coarsening_ratio, dim, grid.n_cells.data())
              .begin(),
          dim, result.coarsening_ratio.begin());
      result.tip_radius = parameters.fractures.tip_radius;
      result.tip_enrichment = parameters.fractures.tip_enrichment;

      const Box box = box_of(grid);
      const Variables variables = read_grids(parameters, given.system, box, warnings);
      add_random_network(parameters.fractures, variables, result, warnings);
      result.voids = read_voids(parameters, variables, given.system, grid, warnings);
      result.body = read_body<dim>(parameters, variables);
      check_in_situ_keys(parameters, !result.fractures.empty(), !result.voids.cavities.empty(),
                         warnings);
      read_load_steps(parameters, variables, result, warnings);
      read_in_situ_state(parameters, variables, result, warnings);
      read_growth(parameters.growth, variables, result, warnings);
      check_joints(parameters, result, warnings);
      if (result.body.contact)
        warn_of_friction_angles(parameters.fractures, variables, result, warnings);
      warn_of_idle_keys(parameters, *variables.used, count_fractures(result.fractures), warnings);

      result.upscaling = read_upscaling(parameters.upscaling, grid);
      result.assemble_with_fe_values = parameters.solver.assemble_with_fe_values;
      result.solver = parameters.solver.settings;
      result.compare_with_fine_solution = parameters.solver.compare_with_fine_solution;
      result.output = read_output(parameters.output, grid);
      result.resume = parameters.output.resume;
      result.growth.resume = result.growth.resume && result.resume;
      result.resolved_parameters = table.resolved_file();
      if (result.growth.toughness || result.n_steps > 1 || !parameters.upscaling.sides.empty())
        result.resolved_parameters += describe_files(result.resolved_parameters);
      result.warnings = warnings;
      return result;
    }
  } // namespace

  std::variant<Case<2>, Case<3>> read_case_to_run(const std::string &parameter_file,
                                                  const std::vector<std::string> &overrides)
  {
    Parameters parameters;
    KeyTable table;
    parameters.declare(table);

    Warnings warnings;
    const TextSource source = [&](const std::string &path)
    { return read_text(path, limits::parameter_file_bytes, warnings); };
    const std::vector<std::string> keys = table.paths();
    std::vector<Assignment> assignments =
        parse_parameter_file(parameter_file, source, keys, warnings);
    for (const std::string &text : overrides)
      assignments.push_back(parse_override(text, keys));
    for (const Assignment &assignment : assignments)
      parameters.set(assignment, table);
    if (parameters.mesh.cells.empty())
      refuse(parameter_file, "Mesh/Cells has no value. Set the number of cells in each direction.");

    if (parameters.dimension == 2)
      return make_case<2>(parameters, table, warnings);
    return make_case<3>(parameters, table, warnings);
  }

  std::variant<Case<2>, Case<3>> read_case(const std::string &parameter_file,
                                           const std::vector<std::string> &overrides)
  {
    std::variant<Case<2>, Case<3>> setup = read_case_to_run(parameter_file, overrides);
    std::visit([](const auto &one) { check_shapes(one.fractures); }, setup);
    return setup;
  }

  std::string default_parameters()
  {
    Parameters parameters;
    KeyTable table;
    parameters.declare(table);
    return table.commented_file();
  }

  std::string parameter_reference()
  {
    Parameters parameters;
    KeyTable table;
    parameters.declare(table);
    return "# Parameters\n\n"
           "Every key of a parameter file. `msxfem --parameter-reference` writes this page, and\n"
           "[Input files](input-files.md) describes the syntax, expressions and file formats.\n\n"
           "Units are given in SI, but any consistent units work. Numbers in a point or a list "
           "have commas\nbetween them. Components are expressions with semicolons between them, "
           "and a single `0` stands\nfor all.\n" +
           table.markdown();
  }
} // namespace msxfem
