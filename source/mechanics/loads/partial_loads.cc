#include "mechanics/loads/partial_loads.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// An empty field is zero.
    template <int dim, typename Value>
    Field<dim, Value> mixture(const Field<dim, Value> &from, const Field<dim, Value> &to,
                              const double share)
    {
      if (!from && !to)
        return {};
      return [from, to, share](const Point<dim> &x) -> Value
      { return (1 - share) * (from ? from(x) : Value()) + share * (to ? to(x) : Value()); };
    }
  } // namespace

  template <int dim>
  Loads<dim> loads_between(const Loads<dim> &from, const Loads<dim> &to, const double share)
  {
    Loads<dim> result;
    for (int side = 0; side < 2 * dim; ++side)
      for (int c = 0; c < dim; ++c)
      {
        result.displacement[side][c] =
            mixture<dim>(from.displacement[side][c], to.displacement[side][c], share);
        result.traction[side][c] =
            mixture<dim>(from.traction[side][c], to.traction[side][c], share);
      }
    using L = Loads<dim>;
    for (const auto field :
         {&L::fracture_pressure, &L::friction_coefficient, &L::cohesion, &L::dilation_angle,
          &L::pore_stress, &L::out_of_plane_stress, &L::cavity_pressure, &L::ground_pressure,
          &L::wall_support, &L::tensile_strength})
      result.*field = mixture<dim>(from.*field, to.*field, share);

    // Here an empty field is no law at all, so there is nothing half way.
    for (const auto field :
         {&L::residual_friction, &L::weakening_distance, &L::maximum_closure, &L::maximum_dilation})
      result.*field =
          from.*field && to.*field ? mixture<dim>(from.*field, to.*field, share) : to.*field;
    result.time_step = share * to.time_step;
    result.has_own_pressures = to.has_own_pressures;
    for (const auto field : {&L::body_force, &L::rigid_motion})
      result.*field = mixture<dim>(from.*field, to.*field, share);
    for (const auto field : {&L::initial_stress, &L::stress_on_faces, &L::in_situ_stress})
      if (from.*field || to.*field)
        result.*field = mixture<dim>(from.*field ? from.*field : from.initial_stress,
                                     to.*field ? to.*field : to.initial_stress, share);
    return result;
  }

  template <int dim>
  Loads<dim> loads_at_rest(const Loads<dim> &first)
  {
    Loads<dim> rest = first;
    rest.displacement = {};
    rest.traction = {};
    rest.rigid_motion = {};
    rest.fracture_pressure = {};
    if (first.in_situ_stress)
      rest.initial_stress = first.in_situ_stress;

    // The faces' effective stress differs from the total one by the initial pressure.
    if (first.in_situ_stress && first.stress_on_faces)
      rest.fracture_pressure = [total = first.in_situ_stress, effective = first.stress_on_faces](
                                   const Point<dim> &x) { return (effective(x) - total(x))[0][0]; };
    rest.ground_pressure = {};
    rest.wall_support = [](const Point<dim> &) { return 1.; };
    if (!first.initial_stress)
      rest.body_force = {};
    for (int side = 0; side < 2 * dim && first.initial_stress; ++side)
      for (int c = 0; c < dim; ++c)
        rest.traction[side][c] = [stress = rest.initial_stress, side, c](const Point<dim> &x)
        { return (side % 2 == 0 ? -1 : 1) * stress(x)[c][side / 2]; };
    return rest;
  }

  template Loads<2> loads_between(const Loads<2> &, const Loads<2> &, double);
  template Loads<3> loads_between(const Loads<3> &, const Loads<3> &, double);
  template Loads<2> loads_at_rest(const Loads<2> &);
  template Loads<3> loads_at_rest(const Loads<3> &);
} // namespace msxfem
