#pragma once

#include <msxfem/geometry/fracture.h>
#include <msxfem/xfem/model.h>

namespace msxfem
{
  /// What the user has given at one point of a fracture. Each law in this folder take()s its values
  /// from it, and checks them.
  template <int dim>
  struct JointValues
  {
    /// The fracture's own value, or else the field's, or none.
    std::optional<double> operator()(std::optional<double> Fracture<dim>::*own,
                                     Field<dim> Loads<dim>::*field) const
    {
      if (fracture.*own || !(loads.*field))
        return fracture.*own;
      return (loads.*field)(position);
    }

    /// Throws InputError.
    [[noreturn]] void refuse(const char *key, double value, const char *remedy) const;

    /// For all the laws. `point` has its friction and its compliance already.
    void give_to(FacePoint<dim> &point) const;

    const Fracture<dim> &fracture;
    const Loads<dim> &loads;

    /// In the user's coordinates.
    dealii::Point<dim> position;
  };
} // namespace msxfem
