#include <msxfem/xfem/model.h>

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  SymmetricTensor<4, dim> isotropic_stiffness(const double young_modulus,
                                              const double poisson_ratio, const Plane plane)
  {
    const double mu = young_modulus / (2 * (1 + poisson_ratio));
    const bool thin = dim == 2 && plane == Plane::stress;
    const double lambda = 2 * mu * poisson_ratio / (1 - (thin ? 1 : 2) * poisson_ratio);
    static const SymmetricTensor<4, dim> trace =
        outer_product(unit_symmetric_tensor<dim>(), unit_symmetric_tensor<dim>());
    static const SymmetricTensor<4, dim> identity = identity_tensor<dim>();
    return lambda * trace + 2 * mu * identity;
  }

  template SymmetricTensor<4, 2> isotropic_stiffness<2>(double, double, Plane);
  template SymmetricTensor<4, 3> isotropic_stiffness<3>(double, double, Plane);
} // namespace msxfem
