#include "mechanics/contact/faces/contact_point.h"

#include "mechanics/contact/faces/smooth_functions.h"
#include "mechanics/contact/laws/vein.h"

namespace msxfem
{
  using namespace dealii;
  using namespace smooth;

  namespace
  {
    /// r, as a share of the rigid stiffness: Young's modulus over a hundred cells.
    constexpr double weight_factor = 0.001;

    /// Shares of cohesive_scale() for z across the faces. Cohesion fades up to the first, which is
    /// an opening of what ten cells stretch under it: if it ended at once, there might be no
    /// solution. Beyond the second, a solution shows the faces to be open.
    constexpr double fading = 0.1;
    constexpr double touching = 0.003;

    /// In units of r: how faces that go on sliding resist it, so that no block is loose.
    constexpr double hardening = 0.1;
  } // namespace

  template <int dim>
  Tensor<2, dim> frame_of(const Tensor<1, dim> &normal)
  {
    Tensor<2, dim> frame;
    frame[0] = normal;
    if constexpr (dim == 2)
      frame[1] = cross_product_2d(normal);
    else
    {
      Tensor<1, dim> other;
      other[std::abs(normal[0]) < 0.6 ? 0 : 1] = 1;
      frame[1] = cross_product_3d(normal, other);
      frame[1] /= frame[1].norm();
      frame[2] = cross_product_3d(normal, frame[1]);
    }
    return frame;
  }

  template <int dim>
  ContactPoint<dim>::ContactPoint(const typename ContactFaces<dim>::Patch &patch, const int i,
                                  const Grid<dim> &grid, const FaceLaw<dim> &law,
                                  const bool is_between_blocks)
      : is_between_blocks(is_between_blocks), law(&law), is_bonded(patch.is_bonded),
        frame(frame_of(patch.geometry->normal)), local_position(patch.points[i]),
        normal_compliance(1 / patch.stiffness(patch.normal_compliance[i])),
        shear_compliance(1 / patch.stiffness(patch.shear_compliance[i])),
        rigid_compliance(1 / patch.rigid_stiffness),
        shear_give(std::max(1 / patch.rigid_stiffness - patch.shear_compliance[i], 0.)),
        is_rigid_in_shear(patch.shear_compliance[i] == 0),
        normal_weight(std::min(weight_factor * patch.rigid_stiffness, 1 / normal_compliance)),
        shear_weight(std::min(weight_factor * patch.rigid_stiffness, 1 / shear_compliance))
  {
    point.fracture = patch.geometry->fracture;
    point.position = grid.to_user(local_position);
    point.normal_compliance = patch.normal_compliance[i];
  }

  template <int dim>
  double ContactPoint<dim>::tension() const
  {
    return Vein<dim>::tension(point, memory.is_broken || held.wear.breaks);
  }

  template <int dim>
  double ContactPoint<dim>::strength(const double compression, const double slip) const
  {
    const double free = law_strength(compression, slip);
    if (!may_soften)
      return free;
    const double worn_by = memory.slip + held.wear.slip;
    const double worn = law_strength(compression, worn_by);
    return slip > worn_by ? std::max(free, worn) : std::min(free, worn);
  }

  template <int dim>
  double ContactPoint<dim>::law_strength(const double compression, const double slip) const
  {
    return law->strength(point, compression, slip) -
           (held.coheres ? 0 : law->strength(point, 0, slip));
  }

  template <int dim>
  double ContactPoint<dim>::strength(const double compression) const
  {
    const double gap = std::max(project(memory.traction, memory.jump, {}).z[0], 0.);
    return limit(gap, memory.slip, 0) + strength(compression, memory.slip) -
           strength(0, memory.slip);
  }

  template <int dim>
  double ContactPoint<dim>::cohesive_scale() const
  {
    return std::min(law->strength(point, 0, memory.slip), held.stress);
  }

  template <int dim>
  template <typename Number>
  Number ContactPoint<dim>::limit(const Number &normal, const Number &slip,
                                  const double width) const
  {
    // A law of the slip rate changes over far less slip than elasticity does.
    const double slid = std::max(value_of(slip), memory.slip);
    const Number step = value_of(slip) >= memory.slip ? slip - memory.slip : Number(0);
    const auto strength_at = [&](const Number &compression)
    {
      const double pressed = value_of(compression);
      const double value = strength(pressed, slid);
      return value +
             continued([&](const double x) { return strength(x, slid); }, value, compression,
                       held.stress) +
             continued([&](const double x) { return strength(pressed, memory.slip + x); }, value,
                       step, 1e-3 * held.stress / shear_weight);
    };
    const Number compression = rounded_ramp(-normal, width);
    Number result = strength_at(compression);
    if (const double range = held.coheres && tension() == 0 ? fading * cohesive_scale() : 0;
        range > 0)
    {
      const Number cohesion = strength_at(0);
      result = (result - cohesion) +
               1 / range * (rounded_ramp(range - normal, width) - compression) * cohesion;
    }
    return value_of(result) < 0 ? Number(0) : result;
  }

  template <int dim>
  template <typename Number>
  typename ContactPoint<dim>::template Projection<Number>
  ContactPoint<dim>::project(const std::array<Number, dim> &t, const std::array<Number, dim> &g,
                             const Rounding &rounding) const
  {
    using std::sqrt;
    const double width = rounding.width;
    const Vector middle = mean();

    // The slip of this step counts along z, which is smooth and at a solution the same.
    std::array<Number, dim> z;
    Number square = 0;
    Number along = 0;
    for (int c = 1; c < dim; ++c)
    {
      const Number step = g[c] - memory.plastic_slip[c] - shear_compliance * (t[c] - initial[c]) +
                          shear_give * (middle[c] - initial[c]);
      z[c] = t[c] + shear_weight * step;
      square = square + z[c] * z[c];
      along = along + step * z[c];
    }
    const Number shear = sqrt(square);
    Number slip = memory.slip;
    if (value_of(square) + width > 0 && !rounding.keeps_state)
      slip = slip + held.time_in_touch * along / sqrt(square + width * width);

    const Number opening =
        applied([&](const double x) { return law->dilation(point, x); }, slip,
                held.stress / shear_weight) -
        applied([&](const double x) { return law->closure(point, x); }, -t[0], held.stress) +
        normal_give * (t[0] - middle[0]);
    z[0] = t[0] + normal_weight * (g[0] - opening);
    Projection<Number> result{z, 0, {}, value_of(shear), value_of(slip)};
    for (int c = 0; c < dim; ++c)
      result.z[c] = value_of(z[c]);
    if (rounding.keeps_state)
    {
      keep_state(t, result.traction);
      return result;
    }

    // Clipping a length m to L is (|m + L| - |m - L|) / 2.
    const Number most = limit(z[0], slip, width);
    const Number sum = rounded_size(shear + most, width) + rounded_size(shear - most, width);
    const Number factor = value_of(sum) > 0 ? 2. * most / sum : Number(0);
    result.limit = value_of(most);
    result.traction[0] = tension() - rounded_ramp(tension() - z[0], width);
    for (int c = 1; c < dim; ++c)
      result.traction[c] = factor * z[c];
    return result;
  }

  template <int dim>
  template <typename Number>
  void ContactPoint<dim>::keep_state(const std::array<Number, dim> &t,
                                     std::array<Number, dim> &z) const
  {
    Vector last = frame * memory.traction;
    const double compression = std::max(-std::exchange(last[0], 0), 0.);
    if (memory.state == FaceState::open)
      z.fill(0);
    if (memory.state != FaceState::slip || last.norm() == 0)
      return;
    const Number gain =
        applied([&](const double x) { return strength(x, memory.slip); }, -z[0], held.stress) -
        strength(compression, memory.slip);
    for (int c = 1; c < dim; ++c)
      z[c] = last[c] + last[c] / last.norm() * gain + hardening * (z[c] - t[c]);
  }

  template <int dim>
  typename ContactPoint<dim>::template Projection<double>
  ContactPoint<dim>::project(const Vector &t, const Vector &g, const Rounding &rounding) const
  {
    std::array<double, dim> traction;
    std::array<double, dim> jump;
    for (int c = 0; c < dim; ++c)
    {
      traction[c] = frame[c] * t;
      jump[c] = frame[c] * g;
    }
    return project<double>(traction, jump, rounding);
  }

  template <int dim>
  Tensor<1, dim> ContactPoint<dim>::residual(const Vector &t, const Vector &g,
                                             const Rounding &rounding) const
  {
    if (is_bonded)
      return weight_factor * (t - neutral_traction() - held.mean_change - g / normal_compliance);
    return t - traction_of(project(t, g, rounding));
  }

  template <int dim>
  typename ContactPoint<dim>::Linearisation
  ContactPoint<dim>::linearise(const Vector &t, const Vector &g, const Rounding &rounding) const
  {
    if (is_bonded)
    {
      const Tensor<2, dim> stiffness(unit_symmetric_tensor<dim>() / normal_compliance);
      return {-residual(t, g, rounding) / weight_factor, stiffness, stiffness};
    }
    std::array<Dual<2 * dim>, dim> traction;
    std::array<Dual<2 * dim>, dim> jump;
    for (int c = 0; c < dim; ++c)
    {
      traction[c] = frame[c] * t;
      jump[c] = frame[c] * g;
      traction[c].slopes[c] = jump[c].slopes[dim + c] = 1;
    }
    const auto projection = project<Dual<2 * dim>>(traction, jump, rounding).traction;
    Vector missing;
    Tensor<2, dim> by_traction;
    Tensor<2, dim> by_jump;
    for (int i = 0; i < dim; ++i)
    {
      missing[i] = projection[i].value - traction[i].value;
      for (int j = 0; j < dim; ++j)
      {
        by_traction[i][j] = (i == j) - projection[i].slopes[j];
        by_jump[i][j] = projection[i].slopes[dim + j];
      }
    }
    const Tensor<2, dim> inverse = invert(by_traction);
    const Tensor<2, dim> tangent = inverse * by_jump;

    // One spring along the row of the normal traction, and the rest of the shear stiffness. That
    // leaves a dilating slip as free as it is.
    Tensor<2, dim> symmetric;
    Tensor<2, dim> rest = tangent;
    if (tangent[0][0] > 1e-6 * normal_weight)
    {
      symmetric = outer_product(tangent[0], tangent[0]) / tangent[0][0];
      rest -= outer_product(transpose(tangent)[0], tangent[0]) / tangent[0][0];
    }
    else
      symmetric[0][0] = std::max(tangent[0][0], 0.);
    for (int c = 1; c < dim; ++c)
      symmetric[c][c] += rest[c][c] = std::max(rest[c][c], 0.);
    if constexpr (dim == 3)
    {
      const double bound = std::sqrt(rest[1][1] * rest[2][2]);
      symmetric[2][1] = symmetric[1][2] += std::clamp((rest[1][2] + rest[2][1]) / 2, -bound, bound);
    }

    const Tensor<2, dim> back = transpose(frame);
    return {back * (inverse * missing), back * tangent * frame, back * symmetric * frame};
  }

  template <int dim>
  double ContactPoint<dim>::time_in_touch(const double end) const
  {
    // A gap changes evenly over the step. Faces that merely touched have parted if they are open by
    // more than the errors of their jump explain.
    const double start = project(memory.traction, memory.jump, {0, true}).z[0];
    const double margin = resolution * held.stress;
    if (memory.state == FaceState::open && start > margin)
      return std::min(end, 0.) / (std::min(end, 0.) - start);
    return start < -margin || end < 100 * margin ? 1 : 0;
  }

  template <int dim>
  void ContactPoint<dim>::predict_touch(const Vector &t, const Vector &g)
  {
    const double end = project(t, g, {0, true}).z[0];
    const bool was_open = memory.state == FaceState::open;

    // Whether faces without pressure stay in touch shows only in a solution without their dilation.
    held.time_in_touch = time_in_touch(was_open ? end : held.stress);
    held.coheres = !was_open || end <= touching * cohesive_scale() + resolution * held.stress;
  }

  template <int dim>
  bool ContactPoint<dim>::review_touch(const Vector &t, const Vector &g, const bool may_part)
  {
    const Projection<double> before = project(t, g, {});
    const double margin = resolution * held.stress;
    if (held.time_in_touch == 0)
      held.time_in_touch = time_in_touch(before.z[0]);
    if (may_part)
      held.coheres = tension() > 0 || before.z[0] <= touching * cohesive_scale() + margin;
    else
      held.coheres = held.coheres || before.z[0] <= margin;
    return !is_bonded && project(t, g, {}).traction != before.traction;
  }

  template <int dim>
  FaceState ContactPoint<dim>::state(const Vector &t, const Vector &g) const
  {
    const Projection<double> projection = project(t, g, {});
    const double margin = resolution * held.stress;
    if (projection.z[0] > tension() + margin && projection.limit <= margin)
      return FaceState::open;

    // Faces that have come to rest at the limit go on counting as slipping.
    const double short_of = memory.state == FaceState::slip ? 1e-3 * projection.limit : 0;
    return projection.shear > std::max(projection.limit - short_of - margin, margin)
               ? FaceState::slip
               : FaceState::stick;
  }

  template Tensor<2, 2> frame_of(const Tensor<1, 2> &);
  template Tensor<2, 3> frame_of(const Tensor<1, 3> &);
  template class ContactPoint<2>;
  template class ContactPoint<3>;
} // namespace msxfem
