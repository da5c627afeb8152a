#pragma once

#include "analysis/anisotropic_field.h"

#include <optional>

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
  /// and K_I + i K_II is Rice's K length^(i epsilon). In 2D they may be those of anisotropic rock.
  template <int dim>
  class AuxiliaryField
  {
  public:
    using Values = SingularValues<dim>;

    /// The rock below, and above. `anisotropic` takes the place of both.
    AuxiliaryField(const std::array<Lame, 2> &rocks, double length,
                   const std::optional<AnisotropicField> &anisotropic = {});

    /// The energy release rate is the sum of these times the factors' squares, and twice the
    /// coupling times K_I K_II.
    std::array<double, dim> compliances() const;
    double coupling() const { return anisotropic ? anisotropic->compliance()[0][1] : 0; }

    /// All modes at the point z = w^2.
    std::array<Values, dim> at(std::complex<double> w) const;

    /// In the rock at that point, and in the frame of the tip.
    dealii::Tensor<2, dim> stress_of(std::complex<double> w,
                                     const dealii::Tensor<2, dim> &gradient) const;

  private:
    const Lame &rock_at(const std::complex<double> w) const { return rocks[w.imag() > 0]; }

    std::optional<AnisotropicField> anisotropic;
    std::array<Lame, 2> rocks;
    double length;
    double epsilon;
  };
} // namespace msxfem
