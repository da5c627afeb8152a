#include "analysis/tips/auxiliary_field.h"

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  AuxiliaryField<dim>::AuxiliaryField(const std::array<Lame, 2> &rocks, const double length,
                                      const std::optional<AnisotropicField> &anisotropic)
      : anisotropic(anisotropic), rocks(rocks), length(length),
        epsilon(std::log((rocks[1].kappa() / rocks[1].mu + 1 / rocks[0].mu) /
                         (rocks[0].kappa() / rocks[0].mu + 1 / rocks[1].mu)) /
                (2 * numbers::PI))
  {
  }

  template <int dim>
  std::array<double, dim> AuxiliaryField<dim>::compliances() const
  {
    if (anisotropic)
      return {anisotropic->compliance()[0][0], anisotropic->compliance()[1][1]};
    std::array<double, dim> result = {};
    for (const Lame &rock : rocks)
      for (int mode = 0; mode < dim; ++mode)
        result[mode] += mode == 2
                            ? 0.25 / rock.mu
                            : (rock.kappa() + 1) /
                                  (16 * rock.mu * std::pow(std::cosh(numbers::PI * epsilon), 2));
    return result;
  }

  template <int dim>
  std::array<typename AuxiliaryField<dim>::Values, dim>
  AuxiliaryField<dim>::anisotropic_at(const std::complex<Lanes> &w) const
  {
    std::array<Values, dim> modes;
    if constexpr (dim == 2)
      for (int lane = 0; lane < Lanes::width; ++lane)
      {
        const auto one = anisotropic->at({w.real()[lane], w.imag()[lane]});
        for (int mode = 0; mode < dim; ++mode)
        {
          lanes::set(modes[mode].advance, lane, one[mode].advance);
          lanes::set(modes[mode].advance_gradient, lane, one[mode].advance_gradient);
          lanes::set(modes[mode].stress, lane, one[mode].stress);
        }
      }
    return modes;
  }

  template <int dim>
  std::complex<Lanes> AuxiliaryField<dim>::turn_at(const std::complex<Lanes> &w) const
  {
    std::array<Lanes, 2> turn = {1, 0};
    for (int lane = 0; lane < Lanes::width && epsilon != 0; ++lane)
    {
      const std::complex<double> root(w.real()[lane], w.imag()[lane]);
      const std::complex<double> one =
          std::exp(std::complex<double>(0, -epsilon) * (2. * std::log(root) - std::log(length)) -
                   std::copysign(numbers::PI, root.imag()) * epsilon);
      lanes::set(turn[0], lane, one.real());
      lanes::set(turn[1], lane, one.imag());
    }
    return {turn[0], turn[1]};
  }

  template <int dim>
  std::array<typename AuxiliaryField<dim>::Values, dim>
  AuxiliaryField<dim>::at(const std::complex<Lanes> &w) const
  {
    if (anisotropic)
      return anisotropic_at(w);

    // In the plane, 2 mu u = kappa phi + (conj z - z) conj phi' - conj Omega (Rice 1988).
    using Complex = std::complex<Lanes>;
    const auto times_i = [](const Complex &a) { return Complex(-a.imag(), a.real()); };
    const auto is_above = w.imag() > 0;
    const Lanes kappa = lanes::choose(is_above, rocks[1].kappa(), rocks[0].kappa());
    const Lanes per_mu = lanes::choose(is_above, 1 / rocks[1].mu, 1 / rocks[0].mu);
    const Complex z = w * w;
    const Complex per_z = std::conj(z) * (1 / std::norm(z));
    const Complex plain = 0.5 / std::sqrt(2 * numbers::PI) * per_mu * w * per_z;
    const Complex turn = turn_at(w);
    const Lanes share = epsilon == 0 ? 0.5 : 0.5 / std::cosh(numbers::PI * epsilon);

    // The derivatives of phi and Omega, over 2 mu.
    const Complex power(-0.5, -epsilon);
    std::array<Complex, 3> phi = {share * plain * turn};
    phi[1] = power * phi[0] * per_z;
    phi[2] = (power - Lanes(1)) * phi[1] * per_z;
    std::array<Complex, 2> omega = {share / std::norm(turn) * plain * std::conj(turn)};
    omega[1] = std::conj(power) * omega[0] * per_z;

    std::array<Values, dim> modes;
    for (int mode = 0; mode < dim; ++mode)
    {
      const auto times_factor = [&](const Complex &a) { return mode == 0 ? a : times_i(a); };
      std::array<LaneTensor<2, dim>, 2> gradients;
      for (int k = 0; k < 2; ++k)
        if (mode < 2)
        {
          const Complex mirrored = times_factor(std::conj(phi[k]));
          const Complex by_z = kappa * std::conj(mirrored) - mirrored;
          const Complex by_conjugate = mirrored -
                                       2 * z.imag() * times_i(times_factor(std::conj(phi[k + 1]))) -
                                       std::conj(times_factor(omega[k]));
          for (int j = 0; j < 2; ++j)
          {
            const Complex derivative = j == 0 ? by_z + by_conjugate : times_i(by_z - by_conjugate);
            gradients[k][0][j] = derivative.real();
            gradients[k][1][j] = derivative.imag();
          }
        }
        else
        {
          const Complex derivative = k == 0 ? plain + plain : -plain * per_z;
          gradients[k][mode][0] = derivative.imag();
          gradients[k][mode][1] = derivative.real();
        }
      modes[mode] = {transpose(gradients[0])[0], gradients[1], stress_of(w, gradients[0])};
    }
    return modes;
  }

  template <int dim>
  LaneTensor<2, dim> AuxiliaryField<dim>::stress_of(const std::complex<Lanes> &w,
                                                    const LaneTensor<2, dim> &gradient) const
  {
    const auto is_above = w.imag() > 0;
    LaneTensor<2, dim> stress =
        lanes::choose(is_above, rocks[1].mu, rocks[0].mu) * (gradient + transpose(gradient));
    for (int i = 0; i < dim; ++i)
      stress[i][i] += lanes::choose(is_above, rocks[1].lambda, rocks[0].lambda) * trace(gradient);
    if constexpr (dim == 2)
      for (int lane = 0; lane < Lanes::width && anisotropic; ++lane)
        lanes::set(stress, lane, anisotropic->stress_of(lanes::at(gradient, lane)));
    return stress;
  }

  template class AuxiliaryField<2>;
  template class AuxiliaryField<3>;
} // namespace msxfem
