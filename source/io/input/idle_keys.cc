#include "io/input/idle_keys.h"

#include <algorithm>

namespace msxfem::input
{
  namespace
  {
    void warn_if(const bool is_idle, const std::string &place, const std::string &reason,
                 Warnings &warnings)
    {
      if (is_idle)
        warnings.push_back(place + ": has no effect " + reason + ".");
    }

    void warn_of_material(const Parameters &parameters, const UsedVariables &used,
                          Warnings &warnings)
    {
      const MaterialKeys &keys = parameters.material;
      warn_if(!keys.property.file.empty() && !used.p, keys.property.file.place,
              "while no expression uses p, which is the grid's value", warnings);
      for (const auto &[name, grid] : keys.grids)
        warn_if(!grid.file.empty() && used.grids.count(name) == 0, grid.file.place,
                "while no expression uses " + name + ", which is the grid's value", warnings);
      const Entry &along_z = parameters.loads.initial_stress_out_of_plane;
      warn_if(!along_z.empty() && (keys.is_plane_stress || parameters.dimension == 3),
              along_z.place, "unless the model is 2D and in plane strain", warnings);
      const std::string without_g = "while no expression uses g, which is the random field";
      warn_if(!keys.correlation_length.empty() && !used.g, keys.correlation_length.place, without_g,
              warnings);
      warn_if(keys.seed != MaterialKeys().seed && !used.g, "Material/Random field/Seed", without_g,
              warnings);
      warn_if(keys.density.differs_from(0) && !parameters.loads.gravity.differs_from(0),
              keys.density.place, "without Loads/Gravity", warnings);
      warn_if(parameters.loads.gravity.differs_from(0) && !keys.density.differs_from(0),
              parameters.loads.gravity.place, "while Material/Density is 0", warnings);
      warn_if(keys.biot_coefficient.differs_from(1) &&
                  !parameters.loads.pore_pressure.differs_from(0) &&
                  !parameters.loads.initial_pressure.differs_from(0),
              keys.biot_coefficient.place, "without Loads/Pore pressure or Initial pressure",
              warnings);
      warn_if(keys.is_plane_stress && parameters.dimension == 3, "Material/Plane", "in 3D",
              warnings);
    }

    void warn_of_bedding(const MaterialKeys &keys, Warnings &warnings)
    {
      for (const Entry *entry :
           {&keys.bedding_angle, &keys.bedding_dip, &keys.bedding_dip_direction})
        warn_if(!entry->empty() && !keys.is_bedded(), entry->place,
                "in isotropic rock. Set Young modulus across, Poisson ratio across and Shear "
                "modulus across",
                warnings);
      for (const auto &[entry, substitute] :
           {std::pair(&keys.young_modulus_across, "Young modulus"),
            {&keys.poisson_ratio_across, "Poisson ratio"},
            {&keys.shear_modulus_across, "Saint-Venant's estimate"}})
        if (keys.is_bedded() && entry->empty())
          warnings.push_back(entry->place + ": the rock is bedded, but this key has no value. " +
                             substitute + " is taken.");
    }

    void warn_of_upscaling(const Parameters &parameters, Warnings &warnings)
    {
      const UpscalingKeys &keys = parameters.upscaling;
      if (keys.sides.empty())
        return warn_if(!keys.window.empty(), keys.window.place, "without Sides", warnings);
      const std::string reason = "with Upscaling/Sides, which sets its own supports and loads";
      for (const SideKeys &side : parameters.sides)
      {
        const std::vector<std::string_view> parts = split(side.displacement.text, ';');
        warn_if(std::any_of(parts.begin(), parts.end(),
                            [](const std::string_view part) { return lower_case(part) != "free"; }),
                side.displacement.place, reason, warnings);
        warn_if(side.traction.differs_from(0), side.traction.place, reason, warnings);
      }
      const LoadKeys &loads = parameters.loads;
      for (const Entry *entry :
           {&loads.body_force, &loads.gravity, &loads.initial_stress, &loads.pore_pressure,
            &loads.initial_stress_out_of_plane, &loads.ground_pressure, &loads.total_stress,
            &loads.initial_pressure, &parameters.fractures.values[attribute::pressure],
            &parameters.fractures.network.values[attribute::pressure],
            &parameters.cavities.pressure})
        warn_if(entry->differs_from(0), entry->place, reason, warnings);
    }

    void warn_of_fractures(const FractureKeys &keys, const FractureCounts &counts,
                           Warnings &warnings)
    {
      const std::size_t n_fractures = counts.all;
      for (std::size_t i = 0; i < n_attributes; ++i)
        warn_if(
            keys.values[i].differs_from(0) && counts.own[i] == n_fractures, keys.values[i].place,
            n_fractures == 0 ? "without fractures"
                             : "while every fracture has its own value in a column or from its set",
            warnings);
      warn_if(keys.contact && n_fractures == 0, "Fractures/Contact", "without fractures", warnings);
      warn_if(keys.tip_radius > 0 && n_fractures == 0, "Fractures/Tip radius", "without fractures",
              warnings);
    }

    void warn_of_network(const NetworkKeys &keys, Warnings &warnings)
    {
      const bool has_exponent = keys.exponent.differs_from(2);
      if (keys.is_on())
        return warn_if(has_exponent && keys.max_length.empty(), keys.exponent.place,
                       "without Maximum length", warnings);
      const std::string reason = "without Count or Density";
      for (const Entry *entry :
           {&keys.orientation, &keys.dip, &keys.dip_direction, &keys.min_length, &keys.max_length})
        warn_if(!entry->empty(), entry->place, reason, warnings);
      for (const Entry &entry : keys.values)
        warn_if(!entry.empty(), entry.place, reason, warnings);
      warn_if(keys.spread.differs_from(0), keys.spread.place, reason, warnings);
      warn_if(has_exponent, keys.exponent.place, reason, warnings);
      warn_if(keys.seed != NetworkKeys().seed, "Fractures/Random network/Seed", reason, warnings);
    }

    void warn_of_solver(const SolverSettings &settings, Warnings &warnings)
    {
      using Method = decltype(settings.method);
      const SolverSettings defaults;
      warn_if(settings.smoothing_steps != defaults.smoothing_steps &&
                  settings.method != Method::ims,
              "Solver/Smoothing steps", "unless Method is ims", warnings);
      warn_if(settings.smoother != defaults.smoother && settings.method != Method::cg,
              "Solver/Smoother", "unless Method is cg", warnings);
    }
  } // namespace

  void warn_of_idle_keys(const Parameters &parameters, const UsedVariables &used,
                         const FractureCounts &counts, Warnings &warnings)
  {
    parameters.constants.warn_of_unused(used, warnings);
    warn_of_material(parameters, used, warnings);
    warn_of_fractures(parameters.fractures, counts, warnings);
    warn_of_network(parameters.fractures.network, warnings);
    warn_of_bedding(parameters.material, warnings);
    warn_of_upscaling(parameters, warnings);
    warn_if(parameters.loads.ground_pressure.differs_from(0) &&
                parameters.mesh.ground.level.empty() && parameters.mesh.ground.file.empty(),
            parameters.loads.ground_pressure.place, "without Mesh/Ground level", warnings);
    warn_if(parameters.output.lines.empty() &&
                parameters.output.line_points != OutputKeys().line_points,
            "Output/Line points", "without Lines", warnings);
    warn_of_solver(parameters.solver.settings, warnings);
    if (parameters.dimension == 2 && !used.place_of_z.empty())
      warnings.push_back(used.place_of_z +
                         ": z is 0 in 2D. In a vertical section, y is the height.");
  }
} // namespace msxfem::input
