#include "io/input/fields/fields.h"

#include "io/input/fields/random_field.h"
#include "io/input/fields/rock.h"
#include "io/input/fields/stress_at_depth.h"

namespace msxfem::input
{
  using namespace dealii;

  namespace
  {
    constexpr Range angle_range = {0, 90 - 1e-9, "from 0 to below 90"};

    std::string axis_names(const int dim)
    {
      return dim == 2 ? "x; y" : "x; y; z";
    }

    std::vector<Entry> displacement_of(const SideKeys &side, const int dim)
    {
      std::vector<Entry> components = components_of(side.displacement, axis_names(dim), "free");
      for (const Entry &component : components)
        if (!is_free(component) && component.text.size() > 2 &&
            edit_distance(component.text, "free") == 1)
          refuse(component.place,
                 "cannot read " + in_quotes(component.text) + ". Did you mean \"free\"?");
      return components;
    }

    void refuse_sides_of_3d(const Parameters &parameters)
    {
      const auto refuse_unless = [](const Entry &entry, const std::string_view neutral)
      {
        for (const std::string_view component : split(entry.text, ';'))
          if (lower_case(component) != neutral)
            refuse(entry.place,
                   "Bottom and Top are the sides across z. In 2D, use South and North.");
      };
      for (const int side : {4, 5})
      {
        refuse_unless(parameters.sides[side].displacement, "free");
        refuse_unless(parameters.sides[side].traction, "0");
      }
    }

    template <int dim>
    Field<dim, Tensor<1, dim>> read_body_force(const Parameters &parameters,
                                               const Variables &variables)
    {
      const Expressions force =
          expressions_of(parameters.loads.body_force, axis_names(dim), variables);
      const Expressions gravity =
          expressions_of(parameters.loads.gravity, axis_names(dim), variables);
      const Expression density(parameters.material.density, variables, not_negative);
      if (!are_zero(gravity) && parameters.material.density.empty())
        refuse(parameters.loads.gravity.place, "gravity needs a density. Set Material/Density.");
      const bool has_weight = !are_zero(gravity) && !density.is_zero();
      if (!has_weight && are_zero(force))
        return {};
      const auto total = [=](const Position &position)
      {
        const double mass = has_weight ? density(position) : 0;
        Tensor<1, dim> sum;
        for (int axis = 0; axis < dim; ++axis)
          sum[axis] = force[axis](position) + mass * gravity[axis](position);
        return sum;
      };
      Expressions all = force;
      all.insert(all.end(), gravity.begin(), gravity.end());
      if (has_weight)
        all.push_back(density);
      return surveyed(to_field<dim>(total, are_constant(all)), all);
    }

    template <int dim>
    void read_faces(const FractureKeys &keys, const Variables &variables, Loads<dim> &loads,
                    Warnings &warnings)
    {
      using namespace attribute;
      const AttributeKeys &values = keys.values;
      if (!keys.contact)
      {
        for (const AttributeKeys *some : {&values, &keys.columns, &keys.network.values})
          warn_if_set(
              {&(*some)[friction_coefficient], &(*some)[cohesion], &(*some)[dilation_angle]},
              "Fractures/Contact = true", warnings);
        return;
      }
      loads.friction_coefficient = to_field<dim>(Expression(
          values[friction_coefficient].empty() ? Entry{"0.6", ""} : values[friction_coefficient],
          variables, not_negative));
      loads.cohesion = to_field<dim>(Expression(values[cohesion], variables, not_negative));
      loads.dilation_angle =
          to_field<dim>(Expression(values[dilation_angle], variables, angle_range));

      // For these a zero is a value, and only an empty key leaves the law out.
      const auto law = [&](const std::size_t i, const Range &range)
      {
        const Expression value(values[i], variables, range);
        return values[i].empty() ? Field<dim>() : to_field<dim>(value, value.is_constant());
      };
      loads.residual_friction = law(residual_friction, not_negative);
      loads.weakening_distance = law(weakening_distance, above_zero);
      loads.maximum_closure = law(maximum_closure, above_zero);
      loads.maximum_dilation = law(maximum_dilation, not_negative);
      loads.tensile_strength = law(tensile_strength, not_negative);
    }
  } // namespace

  Variables read_variables(const MaterialKeys &keys, const Box &box, const Property &property)
  {
    double longest = 0;
    for (int axis = 0; axis < box.dim; ++axis)
      longest = std::max(longest, box.upper[axis] - box.lower[axis]);
    std::vector<double> given = keys.correlation_length.numbers();
    if (given.size() <= 1)
      given.resize(box.dim, given.empty() ? longest / 10 : double(given[0]));
    if (given.size() != static_cast<std::size_t>(box.dim) ||
        *std::min_element(given.begin(), given.end()) <= 0)
      refuse(keys.correlation_length.place, "give one length above 0, or one for each direction.");
    Position lengths = {};
    std::copy(given.begin(), given.end(), lengths.begin());
    return {box.dim, property.value, RandomField(box.dim, keys.seed, lengths)};
  }

  template <int dim>
  Body<dim> read_body(const Parameters &parameters, const Variables &variables)
  {
    const MaterialKeys &material = parameters.material;
    const RockFields<dim> rock = read_rock<dim>(material, variables);
    if (material.biot_coefficient.empty())
      refuse(material.biot_coefficient.place, "this key has no value. Set it.");

    Body<dim> body;
    body.stiffness = rock.stiffness;
    body.modulus = rock.modulus;
    body.out_of_plane_ratio = rock.out_of_plane_ratio;
    body.normal_stiffness = to_field<dim>(Expression(
        parameters.fractures.values[attribute::normal_stiffness], variables, not_negative));
    body.shear_stiffness = to_field<dim>(Expression(
        parameters.fractures.values[attribute::shear_stiffness], variables, not_negative));

    if (parameters.fractures.contact)
      body.contact = std::make_shared<FaceLaw<dim>>();

    if (dim == 2)
      refuse_sides_of_3d(parameters);
    for (int side = 0; side < 2 * dim; ++side)
    {
      const std::vector<Entry> displacement = displacement_of(parameters.sides[side], dim);
      for (int axis = 0; axis < dim; ++axis)
        body.is_fixed[side][axis] = !is_free(displacement[axis]);
    }
    return body;
  }

  template <int dim>
  Loads<dim> read_loads(const Parameters &parameters, const Variables &variables,
                        Warnings &warnings)
  {
    Loads<dim> loads;
    for (int side = 0; side < 2 * dim; ++side)
    {
      const std::vector<Entry> displacement = displacement_of(parameters.sides[side], dim);
      const std::vector<Entry> traction =
          components_of(parameters.sides[side].traction, axis_names(dim));
      for (int axis = 0; axis < dim; ++axis)
      {
        const Expression force(traction[axis], variables);
        if (is_free(displacement[axis]))
          loads.traction[side][axis] = to_field<dim>(force);
        else
        {
          loads.displacement[side][axis] = to_field<dim>(Expression(displacement[axis], variables));
          if (!force.is_zero())
            warnings.push_back(traction[axis].place +
                               ": has no effect, since Displacement prescribes this component. "
                               "Write \"free\" there to apply the traction.");
        }
      }
    }
    loads.body_force = read_body_force<dim>(parameters, variables);
    read_stress_and_pressures(parameters, variables, loads);
    read_faces(parameters.fractures, variables, loads, warnings);
    loads.ground_pressure = to_field<dim>(Expression(parameters.loads.ground_pressure, variables));
    read_wall_loads(parameters.cavities, variables, parameters.loads.steps, loads, warnings);
    return loads;
  }

  template <int dim>
  Loads<dim> read_in_situ_loads(Parameters parameters, Variables variables)
  {
    // What is done to the rock is left out before it is read, since it need have no value at t = 0.
    for (int side = 0; side < 2 * dim; ++side)
    {
      std::string held;
      for (const Entry &component : displacement_of(parameters.sides[side], dim))
        held += is_free(component) ? "free;" : "0;";
      parameters.sides[side].displacement.text = held;
    }
    parameters.loads.pore_pressure = parameters.fractures.values[attribute::pressure] = {};
    parameters.cavities = {};
    variables.t = 0;

    Warnings repeated;
    Loads<dim> loads = read_loads<dim>(parameters, variables, repeated);
    loads.wall_support = surveyed<Field<dim>>([](const Point<dim> &) { return 1.; }, {});
    loads.has_own_pressures = false;
    return loads;
  }

  template Loads<2> read_in_situ_loads(Parameters, Variables);
  template Loads<3> read_in_situ_loads(Parameters, Variables);
  template Body<2> read_body(const Parameters &, const Variables &);
  template Body<3> read_body(const Parameters &, const Variables &);
  template Loads<2> read_loads(const Parameters &, const Variables &, Warnings &);
  template Loads<3> read_loads(const Parameters &, const Variables &, Warnings &);
} // namespace msxfem::input
