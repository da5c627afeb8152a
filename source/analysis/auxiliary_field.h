#pragma once

#include <deal.II/base/symmetric_tensor.h>

#include <complex>

namespace msxfem
{
  /// Williams' singular fields with a unit stress intensity factor, in the frame of the tip.
  template <int dim>
  struct AuxiliaryField
  {
    struct Values
    {
      /// The derivative of the displacement along x1, and its gradient.
      dealii::Tensor<1, dim> advance;
      dealii::Tensor<2, dim> advance_gradient;
      dealii::Tensor<2, dim> stress;
    };

    double lambda;
    double mu;

    dealii::Tensor<2, dim> stress_of(const dealii::Tensor<2, dim> &gradient) const
    {
      dealii::Tensor<2, dim> stress = mu * (gradient + transpose(gradient));
      for (int i = 0; i < dim; ++i)
        stress[i][i] += lambda * trace(gradient);
      return stress;
    }

    /// A stress intensity factor over the interaction integral with its mode.
    double modulus(const int mode) const
    {
      return mode == 2 ? mu : 2 * mu * (lambda + mu) / (lambda + 2 * mu);
    }

    /// All modes at the point z = w^2. In the plane they follow from Muskhelishvili's potentials
    /// phi = A w and psi = B w.
    std::array<Values, dim> at(const std::complex<double> w) const
    {
      using Complex = std::complex<double>;
      const Complex i(0, 1);
      const Complex z = w * w;
      const Complex per_z = std::conj(z) / std::norm(z);
      const Complex first = 0.5 / std::sqrt(2 * dealii::numbers::PI) / mu * w * per_z;
      const Complex second = -0.5 * first * per_z;
      const Complex third = -1.5 * second * per_z;
      const double kappa = (lambda + 3 * mu) / (lambda + mu);

      std::array<Values, dim> modes;
      for (int mode = 0; mode < dim; ++mode)
      {
        Values &values = modes[mode];
        dealii::Tensor<2, dim> gradient;
        if (mode < 2)
        {
          const Complex a = mode == 0 ? Complex(0.5) : -0.5 * i;
          const Complex b = std::conj(a) - 0.5 * a;
          const Complex u_z = kappa * a * first - std::conj(a * first);
          const Complex u_c = -z * std::conj(a * second) - std::conj(b * first);
          const Complex u_zz = kappa * a * second;
          const Complex u_cc = -z * std::conj(a * third) - std::conj(b * second);
          const std::array<Complex, 2> du = {u_z + u_c, i * (u_z - u_c)};
          const std::array<Complex, 2> dv = {u_zz - 2. * std::conj(a * second) + u_cc,
                                             i * (u_zz - u_cc)};
          for (int j = 0; j < 2; ++j)
          {
            gradient[0][j] = du[j].real();
            gradient[1][j] = du[j].imag();
            values.advance_gradient[0][j] = dv[j].real();
            values.advance_gradient[1][j] = dv[j].imag();
          }
        }
        else
        {
          gradient[mode][0] = 2 * first.imag();
          gradient[mode][1] = 2 * first.real();
          values.advance_gradient[mode][0] = 2 * second.imag();
          values.advance_gradient[mode][1] = 2 * second.real();
        }
        values.advance = transpose(gradient)[0];
        values.stress = stress_of(gradient);
      }
      return modes;
    }
  };
} // namespace msxfem
