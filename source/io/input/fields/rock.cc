#include "io/input/fields/rock.h"

#include "io/input/text/numbers.h"

#include <msxfem/xfem/bedded_rock.h>

namespace msxfem::input
{
  using namespace dealii;

  namespace
  {
    constexpr Range poisson_range = {-1 + 1e-15, 0.5 - 1e-15, "above -1 and below 0.5"};
    constexpr Range bedded_poisson_range = {
        -1 + 1e-15, 1 - 1e-15, "above -1 and below 1, as positive definite moduli need"};
    constexpr Range dip_range = {-90, 90, "from -90 to 90"};

    template <int dim>
    RockFields<dim> read_isotropic(const MaterialKeys &keys, const Variables &variables,
                                   const Plane plane)
    {
      const Expression young(keys.young_modulus, variables, above_zero);
      const Expression poisson(keys.poisson_ratio, variables, poisson_range);
      RockFields<dim> rock;
      rock.modulus = to_field<dim>(young);
      if (poisson.is_constant())
        rock.stiffness =
            to_field<dim>([young, unit = isotropic_stiffness<dim>(1, poisson({}), plane)](
                              const Position &position) { return young(position) * unit; },
                          young.is_constant());
      else
        rock.stiffness = to_field<dim>(
            [=](const Position &position)
            { return isotropic_stiffness<dim>(young(position), poisson(position), plane); },
            false);
      rock.out_of_plane_ratio =
          to_field<dim>([=](const Position &position)
                        { return poisson(position) * unit_symmetric_tensor<dim>(); },
                        poisson.is_constant());
      rock.pore_share = to_field<dim>(
          [=](const Position &position)
          {
            const double nu = poisson(position);
            return (1 - 2 * nu) / (1 - nu) * unit_symmetric_tensor<dim>();
          },
          poisson.is_constant());
      return rock;
    }

    template <int dim>
    struct Bedding
    {
      Bedding(const MaterialKeys &keys, const Variables &variables)
          : young(keys.young_modulus, variables, above_zero),
            poisson(keys.poisson_ratio, variables, bedded_poisson_range),
            young_across(keys.young_modulus_across.empty() ? keys.young_modulus
                                                           : keys.young_modulus_across,
                         variables, above_zero),
            poisson_across(keys.poisson_ratio_across.empty() ? keys.poisson_ratio
                                                             : keys.poisson_ratio_across,
                           variables),
            shear_across(keys.shear_modulus_across, variables, above_zero),
            angle(dim == 2 ? keys.bedding_angle : keys.bedding_dip_direction, variables),
            dip(keys.bedding_dip, variables, dip_range),
            place(!keys.poisson_ratio_across.empty()   ? keys.poisson_ratio_across.place
                  : !keys.young_modulus_across.empty() ? keys.young_modulus_across.place
                                                       : keys.poisson_ratio.place),
            is_constant(are_constant(
                {young, poisson, young_across, poisson_across, shear_across, angle, dip}))
      {
      }

      BeddedRock moduli(const Position &position) const
      {
        BeddedRock rock = {young(position), poisson(position), young_across(position),
                           poisson_across(position), shear_across(position)};
        if (shear_across.is_zero()) // Saint-Venant's estimate
          rock.shear_modulus_across =
              1 / ((1 + 2 * rock.poisson_ratio_across) / rock.young_modulus +
                   1 / rock.young_modulus_across);
        return rock;
      }

      Tensor<1, dim> normal(const Position &position) const
      {
        if constexpr (dim == 2)
          return bedding_normal(angle(position));
        else
          return bedding_normal(dip(position), angle(position));
      }

      SymmetricTensor<4, dim> stiffness(const Position &position, const Plane plane) const
      {
        const BeddedRock rock = moduli(position);
        const Tensor<1, dim> across = normal(position);
        try
        {
          return bedded_stiffness(rock, across, plane);
        }
        catch (const InputError &error)
        {
          const std::string where = "at (" + to_text(position[0]) + ", " + to_text(position[1]) +
                                    (dim == 3 ? ", " + to_text(position[2]) : "") + "), ";
          refuse(place, (is_constant ? "" : where) + error.what());
        }
      }

      Expression young, poisson, young_across, poisson_across, shear_across, angle, dip;
      std::string place;
      bool is_constant;
    };

    template <int dim>
    RockFields<dim> read_bedded(const MaterialKeys &keys, const Variables &variables,
                                const Plane plane)
    {
      const Bedding<dim> bedding(keys, variables);
      RockFields<dim> rock;
      rock.modulus = to_field<dim>(bedding.young);
      rock.stiffness = to_field<dim>([=](const Position &position)
                                     { return bedding.stiffness(position, plane); },
                                     bedding.is_constant);
      if constexpr (dim == 2)
      {
        const auto ratio = [=](const Position &position)
        { return out_of_plane_ratio(bedding.moduli(position), bedding.normal(position)); };
        rock.out_of_plane_ratio = to_field<2>(ratio, bedding.is_constant);
        rock.pore_share = to_field<2>(
            [=](const Position &position)
            {
              return unit_symmetric_tensor<2>() - bedding.stiffness(position, Plane::stress) *
                                                      ratio(position) / bedding.young(position);
            },
            bedding.is_constant);
      }
      return rock;
    }
  } // namespace

  template <int dim>
  RockFields<dim> read_rock(const MaterialKeys &keys, const Variables &variables)
  {
    for (const Entry *entry : {&keys.young_modulus, &keys.poisson_ratio})
      if (entry->empty())
        refuse(entry->place, "this key has no value. Set it.");
    if (dim == 3 && !keys.bedding_angle.empty())
      refuse(keys.bedding_angle.place,
             "this key is for 2D. In 3D, set Bedding dip and Bedding dip direction.");
    for (const Entry *entry : {&keys.bedding_dip, &keys.bedding_dip_direction})
      if (dim == 2 && !entry->empty())
        refuse(entry->place, "this key is for 3D. In 2D, set Bedding angle.");

    const bool is_thin = dim == 2 && keys.is_plane_stress;
    RockFields<dim> rock =
        (keys.is_bedded()
             ? read_bedded<dim>
             : read_isotropic<dim>)(keys, variables, is_thin ? Plane::stress : Plane::strain);
    if (dim == 3)
      rock.out_of_plane_ratio = nullptr;
    if (is_thin)
      rock.out_of_plane_ratio = [](const Point<dim> &) { return SymmetricTensor<2, dim>(); };
    else
      rock.pore_share = [](const Point<dim> &) { return unit_symmetric_tensor<dim>(); };
    return rock;
  }

  template RockFields<2> read_rock(const MaterialKeys &, const Variables &);
  template RockFields<3> read_rock(const MaterialKeys &, const Variables &);
} // namespace msxfem::input
