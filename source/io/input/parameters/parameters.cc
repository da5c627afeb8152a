#include "io/input/parameters/parameters.h"

#include "io/input/limits.h"
#include "io/input/parameters/key_table.h"
#include "io/names.h"
#include "solver/coarsening.h"

namespace msxfem::input
{
  namespace
  {
    void declare_mesh(KeyTable &table, MeshKeys &keys)
    {
      table.section("Mesh", "The box and its fine cells.");
      table.add("Lower corner", keys.lower_corner, "point",
                "The corner with the least coordinates (m). Without both corners, the box is the "
                "box row of a polygon file, or else the bounding box of the fractures.");
      table.add("Upper corner", keys.upper_corner, "point", "The opposite corner (m).");
      table.add("Cells", keys.cells, "counts",
                "The fine cells in each direction. One number counts those along the longest "
                "side, and makes the cells nearly square. Required.");
      declare_ground(table, keys.ground);
    }

    void declare_property(KeyTable &table, PropertyKeys &keys, const std::string &variable)
    {
      table.add_path(
          "Property file", keys.file,
          "A grid that gives `" + variable +
              "` in expressions: plain numbers, Eclipse keywords, ESRI "
              "ASCII or GeoTIFF. Without a header of its own it spans the box, and x runs "
              "fastest from the lower corner.");
      table.add("Property cells", keys.cells, "counts",
                "The size of that grid, as two or three numbers, where the file does not give it.");
      table.add("Property layer", keys.layer, "count",
                "The layer to take in 2D, or the band or page of a TIFF file, from 1 in the order "
                "of the file.");
      table.add("Property keyword", keys.keyword, "name",
                "The Eclipse keyword to take, where the file has several.");
      table.add_choice("Property order", keys.order, {"automatic", "upward", "downward"},
                       "How a plain or Eclipse grid fills the model's last direction. `downward` "
                       "starts at the top, as Eclipse layers and the rows of a picture do. "
                       "`automatic` is `upward`, with a warning for Eclipse layers, but follows "
                       "`COORD` along y.");
    }

    void declare_named_grid(KeyTable &table, PropertyKeys &keys, const std::string &name)
    {
      declare_property(table, keys, name);
      table.add(
          "Lower corner", keys.lower_corner, "point",
          "With `Upper corner`, the part of space that the grid spans in place of the box (m).");
      table.add("Upper corner", keys.upper_corner, "point", "The opposite corner (m).");
      table.add("Outside value", keys.outside_value, "number",
                "The value beyond those corners, or beyond a raster's own edges. Required if the "
                "grid does not cover the box.");
    }

    void declare_bedding(KeyTable &table, MaterialKeys &keys)
    {
      table.add("Young modulus across", keys.young_modulus_across, "expression",
                "Young's modulus across the bedding (Pa), above 0. Any of the three keys `across` "
                "makes the rock transversely isotropic, and `Young modulus` and `Poisson ratio` "
                "then hold within the bedding. Empty is `Young modulus`.");
      table.add("Poisson ratio across", keys.poisson_ratio_across, "expression",
                "The contraction across the bedding per extension along it, under a stress along "
                "it. Empty is `Poisson ratio`.");
      table.add("Shear modulus across", keys.shear_modulus_across, "expression",
                "The modulus against sliding along the bedding (Pa), above 0. Empty is "
                "Saint-Venant's estimate.");
      table.add("Bedding angle", keys.bedding_angle, "expression",
                "In 2D, the bedding's angle from the x axis, anticlockwise (degrees). Empty is 0.");
      table.add("Bedding dip", keys.bedding_dip, "expression",
                "In 3D, its angle below the horizontal (degrees), from -90 to 90. Empty is 0.");
      table.add("Bedding dip direction", keys.bedding_dip_direction, "expression",
                "In 3D, the azimuth of that dip (degrees), clockwise from north (y). Empty is 0.");
    }

    void declare_material(KeyTable &table, MaterialKeys &keys)
    {
      table.section("Material",
                    "Linear elastic rock, isotropic or bedded. Its stiffness is constant in a "
                    "cell, and taken at the centre.");
      table.add("Young modulus", keys.young_modulus, "expression",
                "Young's modulus (Pa), above 0. Required.");
      table.add("Poisson ratio", keys.poisson_ratio, "expression",
                "Poisson's ratio, above -1 and below 0.5, or in bedded rock below 1.");
      declare_bedding(table, keys);
      table.add_choice("Plane", keys.is_plane_stress, {"strain", "stress"},
                       "What a 2D model stands for: a long body (`strain`) or a thin plate "
                       "(`stress`).");
      table.add("Density", keys.density, "expression",
                "The bulk density (kg/m^3), at least 0. Required with `Loads/Gravity`.");
      table.add("Biot coefficient", keys.biot_coefficient, "expression",
                "The share of the pore pressure that acts on the rock, from 0 to 1.");
      declare_property(table, keys.property, "p");

      table.section(std::string("Material/Grid ") + any_name,
                    "Any number of further grids. Write a word in place of NAME, as in "
                    "`subsection Grid rho`, and use that word in expressions.");
      declare_named_grid(table, keys.grids[any_name], any_name);

      table.section("Material/Random field",
                    "The variable `g` of expressions: a Gaussian field with mean 0, variance 1 and "
                    "correlation exp(-(r/L)^2). It depends on position only, not on the mesh or "
                    "the number of ranks. `1e9 * exp(0.5 * g)` is a log-normal modulus.");
      table.add("Seed", keys.seed, 0, limits::seed, "Each seed gives another field.");
      table.add("Correlation length", keys.correlation_length, "numbers",
                "L (m), above 0: one number, or one for each direction. Empty is a tenth of the "
                "box's longest side.");
    }

    void declare_sides(KeyTable &table, std::array<SideKeys, 6> &sides)
    {
      const std::array<std::string, 6> names = {"West", "East", "South", "North", "Bottom", "Top"};
      for (std::size_t side = 0; side < sides.size(); ++side)
      {
        table.section("Boundary/" + names[side],
                      side > 0 ? ""
                               : "The side with the least x. `East`, `South` and `North` (y), and "
                                 "in 3D `Bottom` and `Top` (z), have the same keys.");
        table.add("Displacement", sides[side].displacement, "components",
                  "The displacement (m): an expression or `free` for each component, with "
                  "semicolons between.");
        table.add("Traction", sides[side].traction, "components",
                  "The total force per area (Pa), on the components that are free.");
      }
    }

    void declare_loads(KeyTable &table, LoadKeys &keys)
    {
      table.section("Loads", "Loads within the rock. Tension is positive.");
      table.add("Steps", keys.steps, 1, 100'000,
                "The number of load steps. In step k, the expressions of all loads see t = k / "
                "Steps. Nothing is scaled by itself.");
      table.add("Body force", keys.body_force, "components", "Force per volume (N/m^3).");
      table.add("Gravity", keys.gravity, "components",
                "An acceleration (m/s^2), such as `0; -9.81`. Times `Material/Density`, it adds "
                "to the body force.");
      table.add(
          "Total stress", keys.total_stress, "components",
          "The in-situ total stress, as it is measured (Pa): xx; yy; xy in 2D, and xx; yy; zz; "
          "xy; yz; xz in 3D. See [The state at depth](input-files.md#the-state-at-depth).");
      table.add(
          "Initial pressure", keys.initial_pressure, "expression",
          "The in-situ fluid pressure in rock and fractures (Pa). Not with `Initial stress`.");
      table.add("Equilibrate", keys.equilibrate,
                "First let the in-situ state come to rest under the loads of t = 0, and count "
                "displacement, slip, opening and stress change from there.");
      table.add("Initial stress", keys.initial_stress, "components",
                "In place of `Total stress`: the in-situ stress at zero strain and zero pore "
                "pressure (Pa), with the same components.");
      table.add("Initial stress out of plane", keys.initial_stress_out_of_plane, "expression",
                "The zz of either stress in plane strain (Pa), which counts for the output only. "
                "Empty is what the effective xx, yy and xy cause: in dry isotropic rock, Poisson's "
                "ratio times xx + yy.");
      table.add("Pore pressure", keys.pore_pressure, "expression",
                "The whole pore pressure (Pa). Its change from `Initial pressure`, times "
                "`Material/Biot coefficient`, is subtracted from the normal stresses. Empty is "
                "`Initial pressure`. The pressure in fractures is `Fractures/Pressure` alone.");
      table.add("Ground pressure", keys.ground_pressure, "expression",
                "The total pressure on the ground of `Mesh/Ground level` (Pa). Empty is 0.");
    }

    void declare_upscaling(KeyTable &table, UpscalingKeys &keys)
    {
      table.section("Upscaling", "The [effective stiffness](effective-stiffness.md) of the box, "
                                 "from 3 or 6 load cases that replace `Boundary` and `Loads`.");
      table.add("Sides", keys.sides, "`displacement`, `traction`",
                "Linear displacements on all sides give an upper bound, and uniform tractions a "
                "lower one. Empty means an ordinary run.");
      table.add("Window", keys.window, "two points",
                "The lower and upper corner (m) of the part in which stress and strain are "
                "averaged, with a semicolon between. Under tractions, fractures are sealed in the "
                "outer half of the margin round it. Empty is the whole box.");
    }

    void declare_solver(KeyTable &table, SolverKeys &keys)
    {
      SolverSettings &settings = keys.settings;
      table.section("Solver", "How the linear system is built and solved.");
      table.add_choice("Method", settings.method, {method_names.begin(), method_names.end()},
                       "`direct` factorises the fine system. `ms` is one multiscale solve, `ims` "
                       "the two-stage iteration, and `cg` conjugate gradients with the multiscale "
                       "preconditioner. With `Fractures/Contact`, `cg` and `direct` precondition "
                       "GMRES in each Newton step.");
      table.add_choice("Coarse space", settings.coarse_space,
                       {coarse_space_names.begin(), coarse_space_names.end()},
                       "`vertex` has one basis function for each coarse vertex and direction. "
                       "`adaptive` adds the modes that keep `cg` fast, and `accurate` enough for "
                       "a good single solve.");
      table.add("Coarsening ratio", keys.coarsening_ratio, "counts",
                "The fine cells along a coarse cell: one number, or one for each direction, at "
                "most " +
                    std::to_string(largest_coarsening_ratio(2)) + " in 2D and " +
                    std::to_string(largest_coarsening_ratio(3)) +
                    " in 3D. Empty is 8 in 2D and 4 in 3D. Where it does not divide the cells, "
                    "the last coarse cell differs.");
      table.add_choice(
          "Smoother", settings.smoother, {"automatic", "band", "patch"},
          "What `cg` pairs with the coarse correction. `band` is Gauss-Seidel with "
          "an exact solve on the enriched nodes, and `patch` exact solves round each "
          "coarse vertex. `automatic` is `band` for `vertex` in 2D, and otherwise `patch`.");
      table.add("Smoothing steps", settings.smoothing_steps, 1, 1000,
                "The steps of ILU(0) in each iteration of `ims`.");
      table.add(
          "Tolerance", settings.tolerance, 0, 1,
          "The bound on the relative residual; with `Fractures/Contact`, on the nonlinear one.");
      table.add("Max iterations", settings.max_iterations, 1, 1'000'000'000,
                "The iterations after which a solve stops as not converged.");
      table.add("Mode threshold", settings.mode_threshold, 0, 1000,
                "Modes with an eigenvalue below this join the coarse space. 0 takes the value of "
                "`Coarse space`.");
      table.add_choice("Assembly", keys.assemble_with_fe_values, {"direct", "fe_values"},
                       "Whether the matrix comes from the direct kernel, or from an hp cell loop "
                       "with deal.II's `FEValues`, which is slower.");
      table.add("Compare with fine solution", keys.compare_with_fine_solution,
                "Also solve directly, and report the error.");
    }

    void declare_output(KeyTable &table, OutputKeys &keys)
    {
      table.section("Output", "What a run writes.");
      table.add_path("Directory", keys.directory,
                     "The folder for the results. The default lies in the working folder.");
      table.add("Probes", keys.probes, "points",
                "Points in the box (m) at which the summary gives displacement and stress, with "
                "semicolons between.");
      table.add("Lines", keys.lines, "pairs of points",
                "Lines in the box along which `lines.csv` gives the same: the coordinates of both "
                "ends (m), with semicolons between lines.");
      table.add("Line points", keys.line_points, 2, 100'000,
                "The evenly spaced points on each line, which include its ends.");
      table.add("Basis functions", keys.basis_functions, "points",
                "Points in the box (m). The basis functions of the coarse vertex nearest to each "
                "are written.");
      table.add("Fields", keys.fields, "Write the fields as VTU.");
      table.add("Tips", keys.tips,
                "Compute stress intensity factors for the output, which in 3D can take a quarter "
                "of a run. Growth does not depend on this.");
      table.add("Export system", keys.export_system,
                "Write the linear system in Matrix Market format.");
      table.add("Resume", keys.resume,
                "A run of several steps goes on from the checkpoint that an interrupted run of the "
                "same case left in `Directory`.");
    }
  } // namespace

  std::vector<double> read_counts(const Entry &entry, const int dim)
  {
    std::vector<double> counts = entry.counts();
    if (counts.size() != 1 && int(counts.size()) != dim)
      refuse(entry.place, "give one number, or one for each of the " + std::to_string(dim) +
                              " directions that the Dimension gives.");
    return counts;
  }

  std::array<unsigned int, 3> read_coarsening_ratio(const Entry &entry, const int dim,
                                                    const int *n_cells)
  {
    const std::vector<double> given = entry.empty()
                                          ? std::vector{double(default_coarsening_ratio(dim))}
                                          : read_counts(entry, dim);
    const int limit = largest_coarsening_ratio(dim);
    std::array<unsigned int, 3> ratio = {};
    for (int axis = 0; axis < dim; ++axis)
    {
      double count = given[axis % given.size()];
      if (n_cells)
        count = std::min<double>(count, n_cells[axis]);
      if (count > limit)
        refuse(entry.place, "the local problems of such coarse cells are too large. Use at most " +
                                std::to_string(limit) + ".");
      ratio[axis] = count;
    }
    return ratio;
  }

  void Parameters::declare(KeyTable &table)
  {
    table.section("", "Outside any subsection.");
    table.add("Dimension", dimension, 2, 3, "The number of space dimensions.");
    table.add(constants_key, constants_text, "name = expression, ...",
              "[Names](input-files.md#constants) for use in every expression, as in `rho = 2500, "
              "sv = rho * 9.81 * 2000`. Each may use those before it.");
    declare_mesh(table, mesh);
    declare_material(table, material);
    declare_fractures(table, fractures);
    declare_cavities(table, cavities);
    declare_sides(table, sides);
    declare_loads(table, loads);
    declare_growth(table, growth);
    declare_upscaling(table, upscaling);
    declare_solver(table, solver);
    declare_output(table, output);
  }

  void Parameters::set(Assignment assignment, KeyTable &table)
  {
    const std::string &key = assignment.key;
    if (key == constants_key)
    {
      constants.add(assignment);
      assignment.value = constants.text();
    }
    else if (const std::string start = "Material/Grid "; starts_with(key, start))
    {
      const std::string name = key.substr(start.size(), key.rfind('/') - start.size());
      if (const auto [grid, is_new] = material.grids.try_emplace(name); is_new)
      {
        table.section(start + name, "");
        declare_named_grid(table, grid->second, name);
      }
    }
    table.set(assignment);
  }
} // namespace msxfem::input
