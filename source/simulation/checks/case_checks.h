#pragma once

#include <msxfem/geometry/fracture_network.h>
#include <msxfem/io/case.h>

namespace msxfem
{
  /// Throws InputError, which names both keys.
  template <int dim>
  void refuse_bad_combinations(const Case<dim> &setup);

  /// Refuses a probe where there is no rock.
  template <int dim>
  void check_probes(const Case<dim> &setup, const FractureNetwork<dim> &network);
} // namespace msxfem
