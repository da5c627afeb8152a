#pragma once

#include <deal.II/base/symmetric_tensor.h>

#include <complex>

namespace msxfem
{
  /// A singular field at a point, in the frame of the tip.
  template <int dim, typename Number = double>
  struct SingularValues
  {
    /// The derivative of the displacement along x1, and its gradient.
    dealii::Tensor<1, dim, Number> advance;
    dealii::Tensor<2, dim, Number> advance_gradient;
    dealii::Tensor<2, dim, Number> stress;
  };

  /// The fields with a unit K_I and a unit K_II at a tip in a plane of any anisotropy (Sih, Paris
  /// and Irwin 1965).
  class AnisotropicField
  {
  public:
    /// The rows of `axes` are those of the tip's frame, in which all else is given.
    AnisotropicField(const dealii::SymmetricTensor<4, 2> &stiffness,
                     const dealii::Tensor<2, 2> &axes);

    /// The energy release rate is K . compliance . K.
    dealii::SymmetricTensor<2, 2> compliance() const;

    /// At the point z = w^2.
    std::array<SingularValues<2>, 2> at(std::complex<double> w) const;

    dealii::Tensor<2, 2> stress_of(const dealii::Tensor<2, 2> &gradient) const;

  private:
    dealii::SymmetricTensor<4, 2> turned;

    /// Lekhnitskii's compliances, with engineering shear.
    double a11, a12, a16, a22, a26;

    /// The roots of his characteristic equation in the upper half plane.
    std::array<std::complex<double>, 2> mu;
  };
} // namespace msxfem
