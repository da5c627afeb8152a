#include "analysis/auxiliary_field.h"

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
  AuxiliaryField<dim>::at(const std::complex<double> w) const
  {
    if constexpr (dim == 2)
      if (anisotropic)
        return anisotropic->at(w);

    // In the plane, 2 mu u = kappa phi + (conj z - z) conj phi' - conj Omega (Rice 1988).
    using Complex = std::complex<double>;
    const Lame &rock = rock_at(w);
    const Complex i(0, 1);
    const Complex z = w * w;
    const Complex per_z = std::conj(z) / std::norm(z);
    const Complex plain = 0.5 / std::sqrt(2 * numbers::PI) / rock.mu * w * per_z;
    Complex turn = 1;
    double share = 0.5;
    if (epsilon != 0)
    {
      turn = std::exp(-i * epsilon * (2. * std::log(w) - std::log(length)) -
                      std::copysign(numbers::PI, w.imag()) * epsilon);
      share /= std::cosh(numbers::PI * epsilon);
    }

    // The derivatives of phi and Omega, over 2 mu.
    const Complex power(-0.5, -epsilon);
    std::array<Complex, 3> phi = {share * plain * turn};
    phi[1] = power * phi[0] * per_z;
    phi[2] = (power - 1.) * phi[1] * per_z;
    std::array<Complex, 2> omega = {share * plain * std::conj(turn) / std::norm(turn)};
    omega[1] = std::conj(power) * omega[0] * per_z;

    const double kappa = rock.kappa();
    std::array<Values, dim> modes;
    for (int mode = 0; mode < dim; ++mode)
    {
      std::array<Tensor<2, dim>, 2> gradients;
      for (int k = 0; k < 2; ++k)
        if (mode < 2)
        {
          const Complex factor = mode == 0 ? 1. : i;
          const Complex own = std::conj(factor) * phi[k];
          const Complex by_z = kappa * own - std::conj(own);
          const Complex by_conjugate = std::conj(own) -
                                       2. * i * z.imag() * factor * std::conj(phi[k + 1]) -
                                       std::conj(factor * omega[k]);
          for (int j = 0; j < 2; ++j)
          {
            const Complex derivative = j == 0 ? by_z + by_conjugate : i * (by_z - by_conjugate);
            gradients[k][0][j] = derivative.real();
            gradients[k][1][j] = derivative.imag();
          }
        }
        else
        {
          const Complex derivative = k == 0 ? 2. * plain : -plain * per_z;
          gradients[k][mode][0] = derivative.imag();
          gradients[k][mode][1] = derivative.real();
        }
      modes[mode] = {transpose(gradients[0])[0], gradients[1], rock.stress_of(gradients[0])};
    }
    return modes;
  }

  template <int dim>
  Tensor<2, dim> AuxiliaryField<dim>::stress_of(const std::complex<double> w,
                                                const Tensor<2, dim> &gradient) const
  {
    if constexpr (dim == 2)
      if (anisotropic)
        return anisotropic->stress_of(gradient);
    return rock_at(w).stress_of(gradient);
  }

  template class AuxiliaryField<2>;
  template class AuxiliaryField<3>;
} // namespace msxfem
