#pragma once

#include "io/input/cavity_input.h"
#include "io/input/fields/constants.h"
#include "io/input/fractures/fracture_keys.h"
#include "io/input/ground_input.h"
#include "io/input/growth_input.h"
#include "io/input/parameters/entry.h"

#include <msxfem/solver/settings.h>

#include <array>
#include <map>

/// The keys of a parameter file, one struct for each section. parameters.cc gives their meanings.
namespace msxfem::input
{
  class KeyTable;

  struct MeshKeys
  {
    Entry lower_corner, upper_corner, cells;
    GroundKeys ground;
  };

  struct PropertyKeys
  {
    enum class Order
    {
      automatic,
      upward,
      downward
    };

    Entry file, cells, layer, keyword;
    Order order = Order::automatic;

    /// As in GridRequest.
    std::string section = "Material";
    std::string key(const char *name) const { return section + "/Property " + name; }

    /// Of a named grid only.
    Entry lower_corner, upper_corner, outside_value;
  };

  struct MaterialKeys
  {
    Entry young_modulus;
    Entry poisson_ratio = {"0.25", ""};
    bool is_plane_stress = false;
    Entry density;
    Entry biot_coefficient = {"1", ""};
    PropertyKeys property;
    unsigned int seed = 1;
    Entry correlation_length;
    Entry young_modulus_across, poisson_ratio_across, shear_modulus_across;
    Entry bedding_angle, bedding_dip, bedding_dip_direction;

    /// By the name in `Grid NAME`.
    std::map<std::string, PropertyKeys> grids;

    bool is_bedded() const
    {
      return !young_modulus_across.empty() || !poisson_ratio_across.empty() ||
             !shear_modulus_across.empty();
    }
  };

  struct SideKeys
  {
    Entry displacement = {"free", ""};
    Entry traction = {"0", ""};
  };

  struct LoadKeys
  {
    unsigned int steps = 1;
    Entry body_force = {"0", ""};
    Entry gravity = {"0", ""};
    Entry initial_stress = {"0", ""};
    Entry pore_pressure;
    Entry ground_pressure;
    Entry initial_stress_out_of_plane;
    Entry total_stress;
    Entry initial_pressure = {"0", ""};
    bool equilibrate = false;
  };

  struct UpscalingKeys
  {
    Entry sides, window;
  };

  struct SolverKeys
  {
    SolverSettings settings;
    Entry coarsening_ratio;
    bool assemble_with_fe_values = false;
    bool compare_with_fine_solution = false;
  };

  /// One count, or one for each direction.
  std::vector<double> read_counts(const Entry &entry, int dim);

  /// For each direction, and at most the cells along it where those are known. Refuses coarse cells
  /// that are too large for the solver.
  std::array<unsigned int, 3> read_coarsening_ratio(const Entry &entry, int dim,
                                                    const int *n_cells = nullptr);

  struct OutputKeys
  {
    Entry directory = {"output", ""};
    Entry probes, basis_functions;
    bool fields = true;
    bool tips = true;
    bool export_system = false;
    Entry lines;
    unsigned int line_points = 101;
    bool resume = true;
  };

  struct Parameters
  {
    unsigned int dimension = 2;
    Entry constants_text;
    ConstantList constants;
    MeshKeys mesh;
    MaterialKeys material;
    FractureKeys fractures;
    CavityKeys cavities;
    std::array<SideKeys, 6> sides;
    LoadKeys loads;
    GrowthKeys growth;
    UpscalingKeys upscaling;
    SolverKeys solver;
    OutputKeys output;

    /// Binds every member to its key.
    void declare(KeyTable &table);

    /// Gives the value to the table. Declares a subsection such as "Material/Grid rho" if it is
    /// new.
    void set(Assignment assignment, KeyTable &table);
  };
} // namespace msxfem::input
