#include "io/input/fields/fields.h"

#include "io/input/fields/random_field.h"
#include "io/input/fields/rock.h"
#include "io/input/text/numbers.h"

namespace msxfem::input
{
  using namespace dealii;

  namespace
  {
    constexpr double largest = std::numeric_limits<double>::max();
    constexpr Range not_negative = {0, largest, "finite and at least 0"};
    constexpr Range biot_range = {0, 1, "from 0 to 1"};
    constexpr Range angle_range = {0, 90 - 1e-9, "from 0 to below 90"};

    bool are_zero(const Expressions &expressions)
    {
      return std::all_of(expressions.begin(), expressions.end(), std::mem_fn(&Expression::is_zero));
    }

    bool is_free(const Entry &component)
    {
      return lower_case(component.text) == "free";
    }

    /// The parts of a value like "0; free". `names` shows them: "x; y". A single 0 or "free" stands
    /// for all, and so does `if_empty`.
    std::vector<Entry> components_of(const Entry &entry, const std::string &names,
                                     const std::string &if_empty = "0")
    {
      const std::vector<std::string_view> labels = split(names, ';');
      std::vector<Entry> components = entry.items("component");
      if (components.empty())
        components.push_back({if_empty, ""});
      if (components.size() == 1 && (is_free(components[0]) || to_number(components[0].text) == 0.))
        components.resize(labels.size(), Entry(components[0]));
      if (components.size() != labels.size() ||
          std::any_of(components.begin(), components.end(), std::mem_fn(&Entry::empty)))
        refuse(entry.place, in_quotes(entry.text) + " does not have " +
                                std::to_string(labels.size()) + " components. Write " + names +
                                ", with semicolons between.");
      for (std::size_t i = 0; i < labels.size(); ++i)
        components[i].place = entry.place + ", component " + std::string(labels[i]);
      return components;
    }

    std::string axis_names(const int dim)
    {
      return dim == 2 ? "x; y" : "x; y; z";
    }

    Expressions expressions_of(const Entry &entry, const std::string &names,
                               const Variables &variables)
    {
      Expressions expressions;
      for (const Entry &component : components_of(entry, names))
        expressions.emplace_back(component, variables);
      return expressions;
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

    /// A field's value, or zero if it is empty.
    template <int dim, typename Value>
    Value value_of(const Field<dim, Value> &field, const Point<dim> &point)
    {
      return field ? field(point) : Value();
    }

    template <int dim>
    void read_out_of_plane_stress(const Parameters &parameters, const Variables &variables,
                                  const RockFields<dim> &rock, Loads<dim> &loads)
    {
      const Entry &entry = parameters.loads.initial_stress_out_of_plane;
      if (dim == 3 || parameters.material.is_plane_stress)
        return;
      loads.out_of_plane_stress = [is_given = !entry.empty(), given = Expression(entry, variables),
                                   ratio = rock.out_of_plane_ratio, in_situ = loads.in_situ_stress,
                                   pore_stress = loads.pore_stress](const Point<dim> &point)
      {
        return (is_given  ? given(position_of(point))
                : in_situ ? ratio(point) * in_situ(point)
                          : 0) -
               value_of<dim>(pore_stress, point);
      };
    }

    template <int dim>
    void read_initial_stress(const Parameters &parameters, const Variables &variables,
                             Loads<dim> &loads)
    {
      const Expressions in_situ =
          expressions_of(parameters.loads.initial_stress,
                         dim == 2 ? "xx; yy; xy" : "xx; yy; zz; xy; yz; xz", variables);
      const Expression pressure(parameters.loads.pore_pressure, variables);
      const Expression biot(parameters.material.biot_coefficient, variables, biot_range);
      const RockFields<dim> rock = read_rock<dim>(parameters.material, variables);
      const bool has_pressure = !pressure.is_zero() && !biot.is_zero();
      if (has_pressure || !are_zero(in_situ))
        loads.initial_stress = loads.in_situ_stress = to_field<dim>(
            [in_situ](const Position &position)
            {
              SymmetricTensor<2, dim> stress;
              for (int axis = 0; axis < dim; ++axis)
                stress[axis][axis] = in_situ[axis](position);
              for (int i = 0; i < dim * (dim - 1) / 2; ++i)
                stress[i][(i + 1) % dim] = in_situ[dim + i](position);
              return stress;
            },
            are_constant(in_situ));
      if (has_pressure)
      {
        loads.pore_stress = to_field<dim>([=](const Position &position)
                                          { return biot(position) * pressure(position); },
                                          are_constant({pressure, biot}));
        loads.initial_stress = [at_rest = loads.in_situ_stress, pore_stress = loads.pore_stress,
                                share = rock.pore_share](const Point<dim> &point)
        { return at_rest(point) - pore_stress(point) * share(point); };
      }
      Expressions all = in_situ;
      if (has_pressure)
        all.insert(all.end(), {pressure, biot});
      if (loads.initial_stress)
        loads.initial_stress = surveyed(loads.initial_stress, all);
      read_out_of_plane_stress(parameters, variables, rock, loads);
    }

    template <int dim>
    void read_faces(const Parameters &parameters, const Variables &variables, Loads<dim> &loads,
                    Warnings &warnings)
    {
      const FractureKeys &keys = parameters.fractures;
      if (!keys.contact)
      {
        warn_if_set({&keys.friction_coefficient, &keys.cohesion, &keys.dilation_angle,
                     &keys.friction_coefficient_column, &keys.cohesion_column,
                     &keys.dilation_angle_column},
                    "Fractures/Contact = true", warnings);
        return;
      }
      loads.stress_on_faces = loads.in_situ_stress;
      if (!loads.stress_on_faces)
        loads.stress_on_faces = [](const Point<dim> &) { return SymmetricTensor<2, dim>(); };
      loads.friction_coefficient = to_field<dim>(Expression(
          keys.friction_coefficient.empty() ? Entry{"0.6", ""} : keys.friction_coefficient,
          variables, not_negative));
      loads.cohesion = to_field<dim>(Expression(keys.cohesion, variables, not_negative));
      loads.dilation_angle = to_field<dim>(Expression(keys.dilation_angle, variables, angle_range));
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
    body.normal_stiffness =
        to_field<dim>(Expression(parameters.fractures.normal_stiffness, variables, not_negative));
    body.shear_stiffness =
        to_field<dim>(Expression(parameters.fractures.shear_stiffness, variables, not_negative));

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
    read_initial_stress(parameters, variables, loads);
    loads.fracture_pressure = to_field<dim>(Expression(parameters.fractures.pressure, variables));
    read_faces(parameters, variables, loads, warnings);
    loads.ground_pressure = to_field<dim>(Expression(parameters.loads.ground_pressure, variables));
    read_wall_loads(parameters.cavities, variables, parameters.loads.steps, loads, warnings);
    return loads;
  }

  template Body<2> read_body(const Parameters &, const Variables &);
  template Body<3> read_body(const Parameters &, const Variables &);
  template Loads<2> read_loads(const Parameters &, const Variables &, Warnings &);
  template Loads<3> read_loads(const Parameters &, const Variables &, Warnings &);
} // namespace msxfem::input
