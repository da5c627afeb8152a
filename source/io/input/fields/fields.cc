#include "io/input/fields/fields.h"

#include "io/input/fields/random_field.h"
#include "io/input/text/numbers.h"

namespace msxfem::input
{
  using namespace dealii;

  namespace
  {
    constexpr double largest = std::numeric_limits<double>::max();
    constexpr Range positive = {std::numeric_limits<double>::min(), largest, "finite and above 0"};
    constexpr Range not_negative = {0, largest, "finite and at least 0"};
    constexpr Range poisson_range = {-1 + 1e-15, 0.5 - 1e-15, "above -1 and below 0.5"};
    constexpr Range biot_range = {0, 1, "from 0 to 1"};
    constexpr Range angle_range = {0, 90 - 1e-9, "from 0 to below 90"};

    using Expressions = std::vector<Expression>;

    template <int dim>
    Position position_of(const Point<dim> &point)
    {
      Position position = {};
      for (int axis = 0; axis < dim; ++axis)
        position[axis] = point[axis];
      return position;
    }

    bool are_zero(const Expressions &expressions)
    {
      return std::all_of(expressions.begin(), expressions.end(), std::mem_fn(&Expression::is_zero));
    }

    bool are_constant(const Expressions &expressions)
    {
      return std::all_of(expressions.begin(), expressions.end(),
                         std::mem_fn(&Expression::is_constant));
    }

    /// A function of the position as a field. A constant one is evaluated once.
    template <int dim, typename Function>
    auto to_field(const Function &function, const bool is_constant)
        -> Field<dim, decltype(function(Position()))>
    {
      if (is_constant)
        return [value = function(Position())](const Point<dim> &) { return value; };
      return [function](const Point<dim> &point) { return function(position_of(point)); };
    }

    template <int dim>
    Field<dim> to_field(const Expression &expression)
    {
      return expression.is_zero() ? nullptr : to_field<dim>(expression, expression.is_constant());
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
      return to_field<dim>(total, are_constant(force) && are_constant(gravity) &&
                                      (!has_weight || density.is_constant()));
    }

    template <int dim>
    Field<dim, SymmetricTensor<2, dim>> read_initial_stress(const Parameters &parameters,
                                                            const Variables &variables,
                                                            const bool with_pore_pressure)
    {
      const Expressions in_situ =
          expressions_of(parameters.loads.initial_stress,
                         dim == 2 ? "xx; yy; xy" : "xx; yy; zz; xy; yz; xz", variables);
      const Expression pressure(parameters.loads.pore_pressure, variables);
      const Expression biot(parameters.material.biot_coefficient, variables, biot_range);
      const bool has_pressure = with_pore_pressure && !pressure.is_zero() && !biot.is_zero();
      if (!has_pressure && are_zero(in_situ))
        return {};

      // A thin plate swells freely across its plane, which relieves the stress within it.
      const bool is_thin = dim == 2 && parameters.material.is_plane_stress;
      const Expression poisson(is_thin ? parameters.material.poisson_ratio : Entry(), variables,
                               poisson_range);
      const auto total = [=](const Position &position)
      {
        double pore_stress = 0;
        if (has_pressure)
        {
          const double nu = poisson(position);
          pore_stress = biot(position) * pressure(position) * (1 - 2 * nu) / (1 - nu);
        }
        SymmetricTensor<2, dim> stress;
        for (int axis = 0; axis < dim; ++axis)
          stress[axis][axis] = in_situ[axis](position) - pore_stress;
        for (int i = 0; i < dim * (dim - 1) / 2; ++i)
          stress[i][(i + 1) % dim] = in_situ[dim + i](position);
        return stress;
      };
      return to_field<dim>(total, are_constant(in_situ) &&
                                      (!has_pressure || are_constant({pressure, biot, poisson})));
    }

    template <int dim>
    void read_faces(const Parameters &parameters, const Variables &variables, Loads<dim> &loads,
                    Warnings &warnings)
    {
      const FractureKeys &keys = parameters.fractures;
      if (!keys.contact)
      {
        for (const Entry *entry : {&keys.friction_coefficient, &keys.cohesion, &keys.dilation_angle,
                                   &keys.friction_coefficient_column, &keys.cohesion_column,
                                   &keys.dilation_angle_column})
          if (!entry->empty())
            warnings.push_back(entry->place + ": has no effect without Fractures/Contact = true.");
        return;
      }
      loads.stress_on_faces = read_initial_stress<dim>(parameters, variables, false);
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
    for (const Entry *entry :
         {&material.young_modulus, &material.poisson_ratio, &material.biot_coefficient})
      if (entry->empty())
        refuse(entry->place, "this key has no value. Set it.");
    const Expression young(material.young_modulus, variables, positive);
    const Expression poisson(material.poisson_ratio, variables, poisson_range);
    const Plane plane = material.is_plane_stress ? Plane::stress : Plane::strain;

    Body<dim> body;
    body.modulus = to_field<dim>(young);
    if (poisson.is_constant())
      body.stiffness = to_field<dim>(
          [young, unit = isotropic_stiffness<dim>(1, poisson({}), plane)](const Position &position)
          { return young(position) * unit; },
          young.is_constant());
    else
      body.stiffness = to_field<dim>(
          [=](const Position &position)
          { return isotropic_stiffness<dim>(young(position), poisson(position), plane); },
          false);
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
    loads.initial_stress = read_initial_stress<dim>(parameters, variables, true);
    loads.fracture_pressure = to_field<dim>(Expression(parameters.fractures.pressure, variables));
    read_faces(parameters, variables, loads, warnings);
    return loads;
  }

  template Body<2> read_body(const Parameters &, const Variables &);
  template Body<3> read_body(const Parameters &, const Variables &);
  template Loads<2> read_loads(const Parameters &, const Variables &, Warnings &);
  template Loads<3> read_loads(const Parameters &, const Variables &, Warnings &);
} // namespace msxfem::input
