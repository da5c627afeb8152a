// Puts the laws of this folder together. Each leaves Coulomb's law as it is where it has no values.

#include "mechanics/contact/laws/bandis_closure.h"
#include "mechanics/contact/laws/dilation_limit.h"
#include "mechanics/contact/laws/slip_weakening.h"
#include "mechanics/contact/laws/vein.h"

#include <msxfem/base/input_error.h>

#include <sstream>

namespace msxfem
{
  template <int dim>
  double FaceLaw<dim>::closure(const FacePoint<dim> &point, const double compression) const
  {
    return BandisClosure<dim>::closure(point, point.normal_compliance *
                                                  (compression + point.initial_traction));
  }

  template <int dim>
  double FaceLaw<dim>::strength(const FacePoint<dim> &point, const double compression,
                                const double slip) const
  {
    return point.cohesion + LinearWeakening<dim>::friction(point, slip) * compression;
  }

  template <int dim>
  double FaceLaw<dim>::dilation(const FacePoint<dim> &point, const double slip) const
  {
    return DilationLimit<dim>::dilation(point, point.dilation * slip);
  }

  template <int dim>
  void JointValues<dim>::give_to(FacePoint<dim> &point) const
  {
    LinearWeakening<dim>::take(*this, point);
    BandisClosure<dim>::take(*this, point);
    DilationLimit<dim>::take(*this, point);
    Vein<dim>::take(*this, point);
  }

  template <int dim>
  void JointValues<dim>::refuse(const char *key, const double value, const char *remedy) const
  {
    std::ostringstream text;
    text << fracture.place << (fracture.place.empty() ? "" : ": ") << "Fractures/" << key << " is "
         << value << " at (";
    for (int axis = 0; axis < dim; ++axis)
      text << (axis > 0 ? ", " : "") << position[axis];
    text << "). " << remedy;
    throw InputError(text.str());
  }

  template class FaceLaw<2>;
  template class FaceLaw<3>;
  template struct JointValues<2>;
  template struct JointValues<3>;
} // namespace msxfem
