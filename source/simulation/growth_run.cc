#include "simulation/growth_run.h"

#include <msxfem/base/input_error.h>

namespace msxfem
{
  template <int dim>
  bool simulate_growth(const Case<dim> &, MPI_Comm, Log &)
  {
    throw InputError("Growth/Toughness: growth is not available yet.");
  }

  template bool simulate_growth(const Case<2> &, MPI_Comm, Log &);
  template bool simulate_growth(const Case<3> &, MPI_Comm, Log &);
} // namespace msxfem
