#include "analysis/tips/anisotropic_field.h"

#include <algorithm>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    using ComplexPair = std::array<std::complex<double>, 2>;

    /// Of x^4 + c[3] x^3 + ... + c[0], which has no real root, by Durand and Kerner's iteration.
    ComplexPair upper_roots(const std::array<double, 4> &c)
    {
      std::array<std::complex<double>, 4> x;
      for (int k = 0; k < 4; ++k)
        x[k] = std::pow(c[0], 0.25) * std::pow(std::complex<double>(0.4, 0.9), k + 1);
      double change = 1;
      for (int iteration = 0; iteration < 200 && change > 1e-26; ++iteration)
      {
        change = 0;
        for (int k = 0; k < 4; ++k)
        {
          std::complex<double> step = (((x[k] + c[3]) * x[k] + c[2]) * x[k] + c[1]) * x[k] + c[0];
          for (int j = 1; j < 4; ++j)
            step /= x[k] - x[(k + j) % 4];
          x[k] -= step;
          change += std::norm(step) / std::norm(x[k]);
        }
      }
      std::sort(x.begin(), x.end(), [](const auto a, const auto b) { return a.imag() > b.imag(); });
      return {x[0], x[1]};
    }
  } // namespace

  AnisotropicField::AnisotropicField(const SymmetricTensor<4, 2> &stiffness,
                                     const Tensor<2, 2> &axes)
  {
    const auto dyad = [&](const int i, const int j)
    { return symmetrize(outer_product(axes[i], axes[j])); };
    for (int i = 0; i < 2; ++i)
      for (int j = i; j < 2; ++j)
        for (int k = 0; k < 2; ++k)
          for (int l = k; l < 2; ++l)
            turned[i][j][k][l] = dyad(i, j) * (stiffness * dyad(k, l));
    const SymmetricTensor<4, 2> s = invert(turned);
    a11 = s[0][0][0][0];
    a12 = s[0][0][1][1];
    a22 = s[1][1][1][1];
    a16 = 2 * s[0][0][0][1];
    a26 = 2 * s[1][1][0][1];
    const double a66 = 4 * s[0][1][0][1];
    mu = upper_roots({a22 / a11, -2 * a26 / a11, (2 * a12 + a66) / a11, -2 * a16 / a11});

    // The fields divide by the roots' difference, but are smooth where that vanishes.
    const std::complex<double> middle = (mu[0] + mu[1]) / 2.;
    if (const double gap = 1e-4 * middle.imag(); std::abs(mu[0] - mu[1]) < 2 * gap)
      mu = {middle + gap, middle - gap};
  }

  SymmetricTensor<2, 2> AnisotropicField::compliance() const
  {
    const std::complex<double> sum = mu[0] + mu[1];
    const std::complex<double> product = mu[0] * mu[1];
    SymmetricTensor<2, 2> result;
    result[0][0] = -a22 / 2 * (sum / product).imag();
    result[1][1] = a11 / 2 * sum.imag();
    result[0][1] = a11 / 2 * product.imag();
    return result;
  }

  std::array<SingularValues<2>, 2> AnisotropicField::at(const std::complex<double> w) const
  {
    using Complex = std::complex<double>;
    const Complex z = w * w;
    std::array<Tensor<2, 2>, 2> gradients;
    std::array<SingularValues<2>, 2> modes;
    for (int k = 0; k < 2; ++k)
    {
      // The displacement is the real part of a sum over k of weight * shape * sqrt(z_k). The ratio
      // z_k / z is never negative, so its root keeps the sheet of w.
      const Complex z_k = z.real() + mu[k] * z.imag();
      const Complex first = 0.5 / (w * std::sqrt(z_k / z));
      const Complex second = -0.5 * first / z_k;
      const ComplexPair shape = {(a11 * mu[k] - a16) * mu[k] + a12,
                                 a12 * mu[k] + a22 / mu[k] - a26};
      const Complex scale = std::sqrt(2 / numbers::PI) / (mu[1 - k] - mu[k]);
      const ComplexPair weight = {scale * mu[1 - k], scale};
      for (int mode = 0; mode < 2; ++mode)
        for (int i = 0; i < 2; ++i)
          for (int j = 0; j < 2; ++j)
          {
            const Complex factor = weight[mode] * shape[i] * (j == 0 ? 1. : mu[k]);
            gradients[mode][i][j] += (factor * first).real();
            modes[mode].advance_gradient[i][j] += (factor * second).real();
          }
    }
    for (int mode = 0; mode < 2; ++mode)
    {
      modes[mode].advance = transpose(gradients[mode])[0];
      modes[mode].stress = stress_of(gradients[mode]);
    }
    return modes;
  }

  Tensor<2, 2> AnisotropicField::stress_of(const Tensor<2, 2> &gradient) const
  {
    return turned * symmetrize(gradient);
  }
} // namespace msxfem
