#pragma once

#include "analysis/tips/anisotropic_field.h"
#include "base/lanes.h"

#include <optional>

namespace msxfem
{
  /// Isotropic rock. In plane stress, lambda is that of the plane.
  struct Lame
  {
    double lambda = 0;
    double mu = 0;

    double kappa() const { return (lambda + 3 * mu) / (lambda + mu); }
  };

  /// The singular fields with a unit stress intensity factor, in the frame of the tip. They are
  /// Williams' if both faces have the same rock. Otherwise they are those of an interface crack,
  /// and K_I + i K_II is Rice's K length^(i epsilon). In 2D they may be those of anisotropic rock.
  template <int dim>
  class AuxiliaryField
  {
  public:
    using Values = SingularValues<dim, Lanes>;

    /// The rock below, and above. `anisotropic` takes the place of both.
    AuxiliaryField(const std::array<Lame, 2> &rocks, double length,
                   const std::optional<AnisotropicField> &anisotropic = {});

    /// The energy release rate is the sum of these times the factors' squares, and twice the
    /// coupling times K_I K_II.
    std::array<double, dim> compliances() const;
    double coupling() const { return anisotropic ? anisotropic->compliance()[0][1] : 0; }

    /// All modes at the points z = w^2.
    std::array<Values, dim> at(const std::complex<Lanes> &w) const;

    /// In the rock at those points, and in the frame of the tip.
    LaneTensor<2, dim> stress_of(const std::complex<Lanes> &w,
                                 const LaneTensor<2, dim> &gradient) const;

  private:
    std::array<Values, dim> anisotropic_at(const std::complex<Lanes> &w) const;

    /// The oscillating factor of an interface crack.
    std::complex<Lanes> turn_at(const std::complex<Lanes> &w) const;

    std::optional<AnisotropicField> anisotropic;
    std::array<Lame, 2> rocks;
    double length;
    double epsilon;
  };
} // namespace msxfem
