#include <msxfem/base/input_error.h>
#include <msxfem/xfem/bedded_rock.h>

#include <sstream>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    constexpr double one_degree = numbers::PI / 180;

    /// The determinant of the compliance's normal terms, but for a positive factor.
    double margin_of(const BeddedRock &rock)
    {
      return 1 - rock.poisson_ratio -
             2 * std::pow(rock.poisson_ratio_across, 2) * rock.young_modulus_across /
                 rock.young_modulus;
    }

    void check_moduli(const BeddedRock &rock)
    {
      const std::string fault = "the moduli of the bedded rock are not positive definite. ";
      for (const double modulus :
           {rock.young_modulus, rock.young_modulus_across, rock.shear_modulus_across})
        if (!(modulus > 0 && std::isfinite(modulus)))
          throw InputError(fault + "Make each modulus finite and above 0.");
      if (!(std::abs(rock.poisson_ratio) < 1))
        throw InputError(fault + "Make Poisson ratio above -1 and below 1.");
      if (margin_of(rock) > 1e-14)
        return;
      std::ostringstream message;
      message << fault << "Poisson ratio across is " << rock.poisson_ratio_across
              << ", and with this Young modulus, Young modulus across and Poisson ratio its size "
                 "must be below "
              << std::sqrt((1 - rock.poisson_ratio) * rock.young_modulus /
                           (2 * rock.young_modulus_across))
              << '.';
      throw InputError(message.str());
    }

    template <int dim>
    SymmetricTensor<2, dim> projector_on(const Tensor<1, dim> &normal)
    {
      if (!(normal.norm() > 0 && std::isfinite(normal.norm())))
        throw InputError("the bedding's normal has no direction.");
      return symmetrize(outer_product(normal, normal)) / normal.norm_square();
    }
  } // namespace

  template <int dim>
  SymmetricTensor<4, dim> bedded_stiffness(const BeddedRock &rock, const Tensor<1, dim> &normal,
                                           const Plane plane)
  {
    check_moduli(rock);

    // Voigt's terms, with the third axis across the bedding.
    const double margin = margin_of(rock);
    const double c66 = rock.young_modulus / (2 * (1 + rock.poisson_ratio));
    const double c12 = rock.young_modulus / (2 * margin) - c66;
    const double c13 = rock.poisson_ratio_across * rock.young_modulus_across / margin;
    const double c33 = (1 - rock.poisson_ratio) * rock.young_modulus_across / margin;
    const double c44 = rock.shear_modulus_across;

    const SymmetricTensor<2, dim> m = projector_on(normal);
    const SymmetricTensor<2, dim> p = unit_symmetric_tensor<dim>() - m;
    SymmetricTensor<4, dim> stiffness = c12 * outer_product(p, p) + c33 * outer_product(m, m) +
                                        c13 * (outer_product(p, m) + outer_product(m, p));
    for (int i = 0; i < dim; ++i)
      for (int j = i; j < dim; ++j)
        for (int k = 0; k < dim; ++k)
          for (int l = k; l < dim; ++l)
            stiffness[i][j][k][l] += c66 * (p[i][k] * p[j][l] + p[i][l] * p[j][k]) +
                                     c44 * (p[i][k] * m[j][l] + p[i][l] * m[j][k] +
                                            m[i][k] * p[j][l] + m[i][l] * p[j][k]);
    if (dim == 2 && plane == Plane::stress)
    {
      const SymmetricTensor<2, dim> along_z = c12 * p + c13 * m;
      stiffness -= outer_product(along_z, along_z) / (c12 + 2 * c66);
    }
    return stiffness;
  }

  SymmetricTensor<2, 2> out_of_plane_ratio(const BeddedRock &rock, const Tensor<1, 2> &normal)
  {
    return rock.poisson_ratio * unit_symmetric_tensor<2>() +
           (rock.poisson_ratio_across - rock.poisson_ratio) * projector_on(normal);
  }

  Tensor<1, 2> bedding_normal(const double angle)
  {
    return Tensor<1, 2>({-std::sin(angle * one_degree), std::cos(angle * one_degree)});
  }

  Tensor<1, 3> bedding_normal(const double dip, const double dip_direction)
  {
    const double lean = std::sin(dip * one_degree);
    return Tensor<1, 3>({lean * std::sin(dip_direction * one_degree),
                         lean * std::cos(dip_direction * one_degree), std::cos(dip * one_degree)});
  }

  template SymmetricTensor<4, 2> bedded_stiffness(const BeddedRock &, const Tensor<1, 2> &, Plane);
  template SymmetricTensor<4, 3> bedded_stiffness(const BeddedRock &, const Tensor<1, 3> &, Plane);
} // namespace msxfem
