#pragma once

#include <deal.II/base/symmetric_tensor.h>

namespace msxfem
{
  /// The strain with a unit entry k in Voigt's notation. Contracted with a stress, it gives the
  /// entry k of that.
  template <int dim>
  dealii::SymmetricTensor<2, dim> voigt_strain(const int k)
  {
    dealii::SymmetricTensor<2, dim> strain;
    if (k < dim)
      strain[k][k] = 1;
    else
      strain[k - dim][(k - dim + 1) % dim] = 0.5;
    return strain;
  }

  /// The same with the roles swapped.
  template <int dim>
  dealii::SymmetricTensor<2, dim> voigt_stress(const int k)
  {
    return (k < dim ? 1. : 2.) * voigt_strain<dim>(k);
  }
} // namespace msxfem
