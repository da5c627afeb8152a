#include "io/input/fields/stress_at_depth.h"

#include "io/input/fields/rock.h"

namespace msxfem::input
{
  using namespace dealii;

  namespace
  {
    constexpr Range biot_range = {0, 1, "from 0 to 1"};

    template <int dim>
    using StressField = Field<dim, SymmetricTensor<2, dim>>;

    /// With `Initial stress`, the initial pressure is zero, and all else is the same.
    struct DepthState
    {
      DepthState(const Parameters &parameters, const Variables &variables)
          : biot(parameters.material.biot_coefficient, variables, biot_range)
      {
        const LoadKeys &keys = parameters.loads;
        Variables timeless = variables;
        timeless.t.reset();
        const std::string names = variables.dim == 2 ? "xx; yy; xy" : "xx; yy; zz; xy; yz; xz";
        stress = keys.total_stress.empty() ? expressions_of(keys.initial_stress, names, variables)
                                           : expressions_of(keys.total_stress, names, timeless);
        initial_pressure = Expression(keys.initial_pressure, timeless);
        pressure = keys.pore_pressure.empty() ? initial_pressure
                                              : Expression(keys.pore_pressure, variables);
        has_change = !keys.pore_pressure.empty() && !biot.is_zero() &&
                     !(pressure.is_zero() && initial_pressure.is_zero());
      }

      /// What the rock feels of the pressure.
      double pore_stress_change(const Position &position) const
      {
        return has_change ? biot(position) * (pressure(position) - initial_pressure(position)) : 0;
      }

      Expression biot, initial_pressure, pressure;
      Expressions stress;
      bool has_change;
    };

    template <int dim>
    StressField<dim> to_stress_field(const Expressions &components)
    {
      return to_field<dim>(
          [components](const Position &position)
          {
            SymmetricTensor<2, dim> stress;
            for (int axis = 0; axis < dim; ++axis)
              stress[axis][axis] = components[axis](position);
            for (int i = 0; i < dim * (dim - 1) / 2; ++i)
              stress[i][(i + 1) % dim] = components[dim + i](position);
            return stress;
          },
          are_constant(components));
    }

    template <int dim>
    StressField<dim> stress_at_zero_strain(const DepthState &state, const StressField<dim> &in_situ,
                                           const RockFields<dim> &rock)
    {
      if (!state.has_change)
        return surveyed(in_situ, state.stress);
      Expressions all = state.stress;
      all.insert(all.end(), {state.pressure, state.initial_pressure, state.biot});
      return surveyed<StressField<dim>>(
          [state, in_situ, share = rock.pore_share](const Point<dim> &point)
          { return in_situ(point) - state.pore_stress_change(position_of(point)) * share(point); },
          all);
    }

    /// Unless it is given, the in-situ effective stress along z is that of plane strain.
    template <int dim>
    Field<dim> stress_along_z(const Entry &entry, const Variables &variables,
                              const DepthState &state, const StressField<dim> &in_situ,
                              const RockFields<dim> &rock)
    {
      return [is_given = !entry.empty(), given = Expression(entry, variables), state, in_situ,
              ratio = rock.out_of_plane_ratio](const Point<dim> &point)
      {
        const Position position = position_of(point);
        const double change = state.pore_stress_change(position);
        if (is_given)
          return given(position) - change;
        const double pore_stress = state.initial_pressure.is_zero()
                                       ? 0
                                       : state.biot(position) * state.initial_pressure(position);
        return ratio(point) * (in_situ(point) + pore_stress * unit_symmetric_tensor<dim>()) -
               pore_stress - change;
      };
    }
  } // namespace

  template <int dim>
  void read_stress_and_pressures(const Parameters &parameters, const Variables &variables,
                                 Loads<dim> &loads)
  {
    const DepthState state(parameters, variables);
    const RockFields<dim> rock = read_rock<dim>(parameters.material, variables);
    const StressField<dim> in_situ = to_stress_field<dim>(state.stress);
    if (state.has_change || !are_zero(state.stress))
    {
      loads.in_situ_stress = in_situ;
      loads.initial_stress = stress_at_zero_strain(state, in_situ, rock);
    }
    if (!state.pressure.is_zero() && !state.biot.is_zero())
      loads.pore_stress = to_field<dim>([state](const Position &position)
                                        { return state.biot(position) * state.pressure(position); },
                                        are_constant({state.pressure, state.biot}));
    if (dim == 2 && !parameters.material.is_plane_stress)
      loads.out_of_plane_stress = stress_along_z(parameters.loads.initial_stress_out_of_plane,
                                                 variables, state, in_situ, rock);

    const Entry &in_fractures = parameters.fractures.values[attribute::pressure];
    loads.fracture_pressure = to_field<dim>(
        in_fractures.empty() ? state.initial_pressure : Expression(in_fractures, variables));
    if (parameters.fractures.contact || !state.initial_pressure.is_zero())
      loads.stress_on_faces = [in_situ, pressure = state.initial_pressure](const Point<dim> &point)
      { return in_situ(point) + pressure(position_of(point)) * unit_symmetric_tensor<dim>(); };
  }

  void check_in_situ_keys(const Parameters &parameters, const bool has_fractures,
                          const bool has_cavities, Warnings &warnings)
  {
    // Resolved parameter files spell out the zeros, which therefore do not count as given.
    const LoadKeys &keys = parameters.loads;
    const bool has_initial_stress = keys.initial_stress.differs_from(0);
    const bool has_pressure = keys.initial_pressure.differs_from(0);
    if (has_initial_stress && !keys.total_stress.empty())
      refuse(keys.total_stress.place,
             "this key takes the place of Loads/Initial stress. Remove one of the two.");
    if (has_initial_stress && has_pressure)
      refuse(keys.initial_pressure.place,
             "Loads/Initial stress is the stress at zero pore pressure, and takes no initial "
             "pressure. Give the measured stress as Loads/Total stress in its place.");
    if (keys.equilibrate && !parameters.upscaling.sides.empty())
      refuse("Loads/Equilibrate", "Upscaling/Sides sets its own loads, so there is no in-situ "
                                  "state to come to rest. Remove one of the two keys.");
    if (keys.equilibrate && has_cavities && !has_initial_stress &&
        !keys.total_stress.differs_from(0))
      refuse("Loads/Equilibrate",
             "before the excavation, the walls of cavities carry the in-situ stress, and the case "
             "gives none. Set Loads/Total stress, or leave Equilibrate out.");

    if (!has_pressure || !parameters.upscaling.sides.empty())
      return;
    if (keys.total_stress.empty() && has_fractures && !keys.equilibrate)
      warnings.push_back(keys.initial_pressure.place +
                         ": without Loads/Total stress nothing holds the fractures shut against "
                         "this pressure, so they open before any load acts.");
    if (!keys.pore_pressure.empty() && !keys.pore_pressure.differs_from(0))
      warnings.push_back(keys.pore_pressure.place +
                         ": this is the whole pressure, so 0 drains the rock of all its "
                         "Loads/Initial pressure. For no change, leave the key empty.");
  }

  template void read_stress_and_pressures(const Parameters &, const Variables &, Loads<2> &);
  template void read_stress_and_pressures(const Parameters &, const Variables &, Loads<3> &);
} // namespace msxfem::input
