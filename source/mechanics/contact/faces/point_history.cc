// The members of ContactPoint that take it from one equilibrium to the next, and report on them.

#include "mechanics/contact/faces/contact_point.h"
#include "mechanics/contact/laws/bandis_closure.h"
#include "mechanics/contact/laws/slip_weakening.h"

#include <typeinfo>

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  void ContactPoint<dim>::set_loads(const FractureNetwork<dim> &network, const Body<dim> &body,
                                    const Loads<dim> &loads, const bool is_at_start)
  {
    const FaceProperties<dim> properties(network, body);
    const auto traction = [&](const auto &stress)
    { return stress ? frame * (stress(point.position) * frame[0]) : Vector(); };
    neutral = traction(loads.initial_stress);
    initial = loads.stress_on_faces ? traction(loads.stress_on_faces) : neutral;
    neutral[0] += properties.pressure(loads, point.fracture, local_position);
    point.initial_traction = initial[0];
    properties.set_friction(loads, local_position, point);
    JointValues<dim>{network.fractures()[point.fracture], loads, point.position}.give_to(point);
    point.time_step = loads.time_step;
    point.earlier_slip = held.earlier_slip;
    point.state = held.earlier_variables;
    may_soften = LinearWeakening<dim>::acts_at(point) || typeid(*law) != typeid(FaceLaw<dim>);

    // A joint that stiffens may get as stiff as a rigid one.
    const double least_compliance =
        BandisClosure<dim>::acts_at(point) ? 0 : point.normal_compliance;
    normal_give = std::max(rigid_compliance - least_compliance, 0.);

    // Faces that a solve has found open are broken, so the others that are open have just grown.
    if (is_at_start)
      memory.traction = initial_traction();
    if (is_at_start || (memory.state == FaceState::open && !memory.is_broken))
      memory.variables = law->initial_state(point);
    memory.is_broken |= memory.state != FaceState::stick;
  }

  template <int dim>
  void ContactPoint<dim>::start_step()
  {
    point.earlier_slip = held.earlier_slip = memory.slip;
    point.state = held.earlier_variables = memory.variables;
  }

  template <int dim>
  typename ContactPoint<dim>::Trial ContactPoint<dim>::trial(const Vector &t, const Vector &g,
                                                             const double margin) const
  {
    const Projection<double> found = project(t, g, {});
    Trial result{-std::min(found.z[0], 0.), memory.slip};
    if (is_bonded)
      return result;
    if (found.shear > found.limit)
      result.slip = std::max(found.slip, memory.slip);
    if (found.z[0] <= 0 || found.limit > 0)
      result.excess =
          strength(result.compression, result.slip) - law_strength(result.compression, result.slip);
    const double beyond = std::max(found.z[0] - tension(), found.shear - found.limit);
    result.breaks = tension() > 0 && found.z[0] > 0 && beyond > margin + resolution * held.stress;
    return result;
  }

  template <int dim>
  typename ContactPoint<dim>::Loss ContactPoint<dim>::weaken(const Trial &trial, const double leap)
  {
    const double from = memory.slip + held.wear.slip;
    const double to = std::max(from + leap * (trial.slip - from), memory.slip);
    held.wear = {to - memory.slip, held.wear.breaks || trial.breaks};
    if (trial.excess == 0)
      return {};

    // The strength may have reached its floor long before the slip ended.
    const double before = law_strength(trial.compression, from);
    Loss loss{before - law_strength(trial.compression, to), to - from};
    const double probe = 1e-4 * loss.slip;
    if (const double first = before - law_strength(trial.compression, from + probe);
        probe > 0 && first > 0)
      loss.slip = std::min(loss.slip, probe * loss.strength / first);
    return loss;
  }

  template <int dim>
  void ContactPoint<dim>::remember(const Vector &t, const Vector &g)
  {
    const Projection<double> projection = project(t, g, {});
    memory.state = state(t, g);
    memory.traction = is_bonded ? t : traction_of(projection);
    memory.jump = g;
    Vector step;
    if (!is_bonded && projection.shear > projection.limit)
      for (int c = 1; c < dim; ++c)
        step[c] = (projection.z[c] - projection.traction[c]) / shear_weight;
    memory.plastic_slip += step;

    // Faces that have passed each other without touching wear and dilate no further.
    if (memory.state != FaceState::open)
      memory.slip += held.time_in_touch * step.norm();
    memory.is_broken |= held.wear.breaks || memory.state != FaceState::stick;
    memory.variables =
        law->next_state(point, std::max(-(frame[0] * memory.traction), 0.), memory.slip);
    held.wear = {};
  }

  template <int dim>
  bool ContactPoint<dim>::shuts_tight() const
  {
    const double compression = std::max(-(frame[0] * memory.traction), 0.);
    return point.normal_compliance == 0 && law->closure(point, compression) == 0 &&
           law->dilation(point, memory.slip) == 0;
  }

  template <int dim>
  bool ContactPoint<dim>::is_locked() const
  {
    return is_rigid_in_shear && memory.state != FaceState::open &&
           shear_weight * memory.plastic_slip.norm() <= resolution * held.stress;
  }

  template <int dim>
  Tensor<1, dim> ContactPoint<dim>::give() const
  {
    Vector result = frame * memory.traction - mean();
    for (int c = 0; c < dim; ++c)
      result[c] *= c == 0 ? normal_give : shear_give;
    return transpose(frame) * result;
  }

  template <int dim>
  Cone ContactPoint<dim>::cone() const
  {
    const double pressed = std::max(-(frame[0] * memory.traction), 0.);
    const double step = 1e-3 * (pressed + held.stress);

    // Friction that rises with slip, or with its rate, may hold what it does not hold yet.
    double slip = memory.slip;
    for (int power = -6; power <= 3 && may_soften; ++power)
      if (const double further = memory.slip + std::pow(10., power) * held.stress / shear_weight;
          strength(pressed, further) > strength(pressed, slip))
        slip = further;
    const double value = strength(pressed, slip);
    const double friction = (strength(pressed + step, slip) - value) / step;
    const double cohesion = value - friction * pressed;
    return {friction, cohesion > 1e-9 * friction * (pressed + held.stress) ? cohesion : 0,
            tension()};
  }

  template <int dim>
  Cone ContactPoint<dim>::mobilised(const Vector &t, const Vector &g,
                                    const Rounding &rounding) const
  {
    return {0, project(t, g, rounding).limit, tension()};
  }

#define INSTANTIATE(dim)                                                                           \
  template void ContactPoint<dim>::set_loads(const FractureNetwork<dim> &, const Body<dim> &,      \
                                             const Loads<dim> &, bool);                            \
  template void ContactPoint<dim>::start_step();                                                   \
  template ContactPoint<dim>::Trial ContactPoint<dim>::trial(const Vector &, const Vector &,       \
                                                             double) const;                        \
  template ContactPoint<dim>::Loss ContactPoint<dim>::weaken(const Trial &, double);               \
  template void ContactPoint<dim>::remember(const Vector &, const Vector &);                       \
  template bool ContactPoint<dim>::shuts_tight() const;                                            \
  template bool ContactPoint<dim>::is_locked() const;                                              \
  template Tensor<1, dim> ContactPoint<dim>::give() const;                                         \
  template Cone ContactPoint<dim>::cone() const;                                                   \
  template Cone ContactPoint<dim>::mobilised(const Vector &, const Vector &, const Rounding &)     \
      const;
  INSTANTIATE(2)
  INSTANTIATE(3)
#undef INSTANTIATE
} // namespace msxfem
