#include "io/input/fractures/joint_check.h"

#include <algorithm>

namespace msxfem::input
{
  namespace
  {
    std::string path_of_key(const std::size_t i)
    {
      return std::string("Fractures/") + attribute_keys[i];
    }

    void refuse_laws_without_contact(const FractureKeys &keys)
    {
      for (std::size_t i = attribute::residual_friction; i < n_attributes; ++i)
        for (const Entry *entry : {&keys.values[i], &keys.columns[i], &keys.network.values[i]})
          if (!entry->empty())
            refuse(entry->place, "this is a law of faces in contact. Set Fractures/Contact = true, "
                                 "or leave the key empty.");
    }

    /// What holds for one fracture: its own values, or else the keys.
    template <int dim>
    struct JointValues
    {
      bool has(const std::size_t i) const
      {
        return own_value(fracture, i) || !keys.values[i].empty();
      }

      /// `field` is that of the key, and empty if the key is zero.
      bool is_above_zero(const std::size_t i, const Field<dim> &field) const
      {
        return own_value(fracture, i) ? own_value(fracture, i) > 0. : bool(field);
      }

      void require(const bool holds, const std::size_t i, const std::size_t needed,
                   const std::string &detail) const
      {
        if (has(i) && !holds)
          refuse(own_value(fracture, i) ? fracture.place : keys.values[i].place,
                 attribute_keys[i] + std::string(" needs a ") + attribute_keys[needed] + detail +
                     (fracture.place.empty() || own_value(fracture, i)
                          ? ""
                          : ", and there is none for " + fracture.place) +
                     ". Set " + path_of_key(needed) + ", or give the fracture its own.");
      }

      const FractureKeys &keys;
      const Fracture<dim> &fracture;
    };

    template <int dim>
    void check_laws(const FractureKeys &keys, const Case<dim> &setup, Warnings &warnings)
    {
      using namespace attribute;
      const std::vector<Fracture<dim>> plain(1);
      bool has_limit = false;
      bool meets_limit = false;
      for (const Fracture<dim> &fracture : setup.fractures.empty() ? plain : setup.fractures)
      {
        const JointValues<dim> joint{keys, fracture};
        joint.require(joint.has(weakening_distance), residual_friction, weakening_distance, "");
        joint.require(joint.has(residual_friction), weakening_distance, residual_friction, "");
        joint.require(joint.is_above_zero(normal_stiffness, setup.body.normal_stiffness),
                      maximum_closure, normal_stiffness, " above 0");
        if (joint.has(maximum_dilation))
        {
          has_limit = true;
          meets_limit |= joint.is_above_zero(dilation_angle, setup.loads.dilation_angle);
        }
      }
      if (has_limit && !meets_limit)
        warnings.push_back(keys.values[maximum_dilation].place + ": has no effect without " +
                           path_of_key(dilation_angle) + ".");
    }

    template <int dim>
    void warn_of_unbalanced_joints(const LoadKeys &keys, const Case<dim> &setup, Warnings &warnings)
    {
      const Entry &stress = keys.total_stress.empty() ? keys.initial_stress : keys.total_stress;
      const bool has_joint =
          std::any_of(setup.fractures.begin(), setup.fractures.end(),
                      [&](const Fracture<dim> &fracture)
                      {
                        return setup.body.normal_stiffness || setup.body.shear_stiffness ||
                               fracture.normal_stiffness > 0. || fracture.shear_stiffness > 0.;
                      });
      if (stress.differs_from(0) && has_joint && !keys.equilibrate)
        warnings.push_back(
            stress.place +
            ": joints do not start in balance with this stress, and close or slip until their "
            "stiffness carries it. With Fractures/Contact = true they carry it from the start.");
    }
  } // namespace

  template <int dim>
  void check_joints(const Parameters &parameters, const Case<dim> &setup, Warnings &warnings)
  {
    if (parameters.fractures.contact)
      return check_laws(parameters.fractures, setup, warnings);
    refuse_laws_without_contact(parameters.fractures);
    warn_of_unbalanced_joints(parameters.loads, setup, warnings);
  }

  template void check_joints(const Parameters &, const Case<2> &, Warnings &);
  template void check_joints(const Parameters &, const Case<3> &, Warnings &);
} // namespace msxfem::input
