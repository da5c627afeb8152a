#pragma once

#include "mechanics/system_data.h"

namespace msxfem
{
  /// The system of a body, from an hp cell loop on EnrichedDoFs. Collective.
  template <int dim>
  std::shared_ptr<SystemData<dim>> assemble_with_fe_values(const EnrichedSpace<dim> &space,
                                                           Body<dim> body,
                                                           bool keep_local_matrices);
} // namespace msxfem
