#include "contact/contact_point.h"

#include "contact/dual.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// r, as a share of the rigid stiffness: Young's modulus over a hundred cells.
    constexpr double weight_factor = 0.001;

    /// Cohesion fades while z rises from zero to this share of it, which is an opening of what ten
    /// cells stretch under the cohesion. If it ended at once, there might be no solution.
    constexpr double fading = 0.1;

    double value_of(const double x)
    {
      return x;
    }

    template <int n>
    double value_of(const Dual<n> &x)
    {
      return x.value;
    }

    /// What f gains from its value at max(x, 0) to x, by its slope there. So a function of the law,
    /// which takes no negative argument, is continued in a straight line and gets a derivative.
    template <typename Number, typename Function>
    Number continued(const Function &f, const double value, const Number &x, const double scale)
    {
      const double at = std::max(value_of(x), 0.);
      if (std::is_same_v<Number, double> && value_of(x) >= 0)
        return 0;
      const double step = 1e-6 * (at + std::max(scale, at - value_of(x)));
      return (f(at + step) - value) / step * (x - at);
    }

    template <typename Number, typename Function>
    Number apply(const Function &f, const Number &x, const double scale)
    {
      const double value = f(std::max(value_of(x), 0.));
      return value + continued(f, value, x, scale);
    }

    template <typename Number>
    Number rounded_size(const Number &x, const double width)
    {
      using std::sqrt;
      return sqrt(x * x + width * width);
    }

    /// max(x, 0), without cancellation on either side.
    template <typename Number>
    Number rounded_ramp(const Number &x, const double width)
    {
      if (value_of(x) >= 0)
        return 0.5 * (rounded_size(x, width) + x);
      return Number(0.5 * width * width) / (rounded_size(x, width) - x);
    }
  } // namespace

  template <int dim>
  ContactPoint<dim>::ContactPoint(const typename ContactFaces<dim>::Patch &patch, const int i,
                                  const Grid<dim> &grid, const FaceLaw<dim> &law,
                                  const bool is_between_blocks)
      : is_between_blocks(is_between_blocks), law(&law), is_bonded(patch.is_bonded),
        local_position(patch.points[i]),
        normal_compliance(1 / patch.stiffness(patch.normal_compliance[i])),
        shear_compliance(1 / patch.stiffness(patch.shear_compliance[i])),
        normal_weight(std::min(weight_factor * patch.rigid_stiffness, 1 / normal_compliance)),
        shear_weight(std::min(weight_factor * patch.rigid_stiffness, 1 / shear_compliance))
  {
    point.fracture = patch.geometry->fracture;
    point.position = grid.to_user(local_position);
    point.normal_compliance = patch.normal_compliance[i];
    const Vector &normal = frame[0] = patch.geometry->normal;
    if constexpr (dim == 2)
      frame[1] = cross_product_2d(normal);
    else
    {
      Vector other;
      other[std::abs(normal[0]) < 0.6 ? 0 : 1] = 1;
      frame[1] = cross_product_3d(normal, other);
      frame[1] /= frame[1].norm();
      frame[2] = cross_product_3d(normal, frame[1]);
    }
  }

  template <int dim>
  void ContactPoint<dim>::set_loads(const FaceProperties<dim> &properties, const Loads<dim> &loads)
  {
    const auto &stress = loads.stress_on_faces ? loads.stress_on_faces : loads.initial_stress;
    initial = stress ? frame * (stress(point.position) * frame[0]) : Vector();
    point.initial_traction = initial[0];
    properties.set_friction(loads, local_position, point);
  }

  template <int dim>
  template <typename Number>
  typename ContactPoint<dim>::template Projection<Number>
  ContactPoint<dim>::project(const std::array<Number, dim> &t, const std::array<Number, dim> &g,
                             const Rounding &rounding, const double stress) const
  {
    using std::sqrt;
    const double width = rounding.width;
    const double length_scale = stress / shear_weight;

    // The slip of this step counts along z, which is smooth and at a solution the same.
    std::array<Number, dim> z;
    Number square = 0;
    Number along = 0;
    for (int c = 1; c < dim; ++c)
    {
      const Number step = g[c] - memory.plastic_slip[c] - shear_compliance * (t[c] - initial[c]);
      z[c] = t[c] + shear_weight * step;
      square = square + z[c] * z[c];
      along = along + step * z[c];
    }
    const Number shear = sqrt(square);
    Number slip = memory.slip;
    if (value_of(square) + width > 0 && !rounding.keeps_state)
      slip = slip + along / sqrt(square + width * width);

    const Number opening =
        apply([&](const double x) { return law->dilation(point, x); }, slip, length_scale) -
        apply([&](const double x) { return law->closure(point, x); }, -t[0], stress) +
        (normal_compliance - point.normal_compliance) * (t[0] - initial[0]);
    z[0] = t[0] + normal_weight * (g[0] - opening);
    Projection<Number> result{z, 0, value_of(z[0]), value_of(shear)};
    if (rounding.keeps_state)
    {
      if (memory.state == FaceState::open)
        result.traction.fill(0);
      return result;
    }

    const double slid = std::max(value_of(slip), 0.);
    const auto strength = [&](const Number &compression)
    {
      const double pressed = value_of(compression);
      const double value = law->strength(point, pressed, slid);
      return value +
             continued([&](const double x) { return law->strength(point, x, slid); }, value,
                       compression, stress) +
             continued([&](const double x) { return law->strength(point, pressed, x); }, value,
                       value_of(slip) >= 0 ? slip : Number(0), length_scale);
    };
    const Number compression = rounded_ramp(-z[0], width);
    Number limit = strength(rounding.holds_friction ? Number(held_compression) : compression);
    if (const double range = fading * law->strength(point, 0, memory.slip); range > 0)
    {
      const Number cohesion = strength(0);
      limit = (limit - cohesion) +
              1 / range * (rounded_ramp(range - z[0], width) - compression) * cohesion;
    }
    if (value_of(limit) < 0)
      limit = 0;
    result.limit = value_of(limit);

    // Clipping a length m to L is (|m + L| - |m - L|) / 2.
    const Number sum = rounded_size(shear + limit, width) + rounded_size(shear - limit, width);
    const Number factor = value_of(sum) > 0 ? 2. * limit / sum : Number(0);
    result.traction[0] = -compression;
    for (int c = 1; c < dim; ++c)
      result.traction[c] = factor * z[c];

    if (is_between_blocks && rounding.tether > 0)
    {
      const Vector start = frame * memory.jump;
      for (int c = 0; c < dim; ++c)
        result.traction[c] = result.traction[c] + rounding.tether *
                                                      std::min(normal_weight, shear_weight) *
                                                      (g[c] - start[c]);
    }
    return result;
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
    return project<double>(traction, jump, rounding, std::abs(initial[0]));
  }

  template <int dim>
  Tensor<1, dim> ContactPoint<dim>::residual(const Vector &t, const Vector &g,
                                             const Rounding &rounding) const
  {
    if (is_bonded)
      return weight_factor * (t - initial_traction() - g / normal_compliance);
    return t - traction_of(project(t, g, rounding));
  }

  template <int dim>
  typename ContactPoint<dim>::Linearisation
  ContactPoint<dim>::linearise(const Vector &t, const Vector &g, const Rounding &rounding,
                               const double stress) const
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
    const auto projection = project<Dual<2 * dim>>(traction, jump, rounding, stress).traction;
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
  void ContactPoint<dim>::hold_friction(const Vector &t, const Vector &g, const Rounding &rounding)
  {
    held_compression = rounded_ramp(-project(t, g, rounding).normal, rounding.width);
  }

  template <int dim>
  FaceState ContactPoint<dim>::state(const Vector &t, const Vector &g) const
  {
    const Projection<double> projection = project(t, g, {});
    if (projection.normal > 0 && projection.limit == 0)
      return FaceState::open;
    return projection.shear > (1 - 1e-6) * projection.limit ? FaceState::slip : FaceState::stick;
  }

  template <int dim>
  void ContactPoint<dim>::remember(const Vector &t, const Vector &g)
  {
    const FaceState found = state(t, g);
    memory.traction = is_bonded ? t : traction_of(project(t, g, {}));
    memory.jump = g;
    memory.state = found;
    if (found == FaceState::stick || is_bonded)
      return;
    Vector plastic = frame * g - shear_compliance * (frame * memory.traction - initial);
    plastic[0] = 0;

    // Faces that have passed each other without touching wear and dilate no further.
    if (found == FaceState::slip)
      memory.slip += (plastic - memory.plastic_slip).norm();
    memory.plastic_slip = plastic;
  }

  template <int dim>
  bool ContactPoint<dim>::is_shut() const
  {
    const double compression = -(frame[0] * memory.traction);
    return compression > 0 && law->closure(point, compression) == 0 &&
           law->dilation(point, memory.slip) == 0;
  }

  template class ContactPoint<2>;
  template class ContactPoint<3>;
} // namespace msxfem
