#pragma once

#include <deal.II/base/symmetric_tensor.h>

#include <complex>

namespace msxfem
{
  /// Isotropic rock. In plane stress, lambda is that of the plane.
  struct Lame
  {
    double lambda = 0;
    double mu = 0;

    double kappa() const { return (lambda + 3 * mu) / (lambda + mu); }

    template <int dim>
    dealii::Tensor<2, dim> stress_of(const dealii::Tensor<2, dim> &gradient) const
    {
      dealii::Tensor<2, dim> stress = mu * (gradient + transpose(gradient));
      for (int i = 0; i < dim; ++i)
        stress[i][i] += lambda * trace(gradient);
      return stress;
    }
  };

  /// The singular fields with a unit stress intensity factor, in the frame of the tip. They are
  /// Williams' if both faces have the same rock. Otherwise they are those of an interface crack,
  /// and K_I + i K_II is Rice's K length^(i epsilon).
  template <int dim>
  class AuxiliaryField
  {
  public:
    struct Values
    {
      /// The derivative of the displacement along x1, and its gradient.
      dealii::Tensor<1, dim> advance;
      dealii::Tensor<2, dim> advance_gradient;
      dealii::Tensor<2, dim> stress;
    };

    /// The rock below, and above.
    AuxiliaryField(const std::array<Lame, 2> &rocks, double length);

    /// The energy release rate is the sum of these times the factors' squares.
    std::array<double, dim> compliances() const;

    /// All modes at the point z = w^2.
    std::array<Values, dim> at(std::complex<double> w) const;

    const Lame &rock_at(const std::complex<double> w) const { return rocks[w.imag() > 0]; }

  private:
    std::array<Lame, 2> rocks;
    double length;
    double epsilon;
  };
} // namespace msxfem
