#pragma once

#include "mechanics/system_data.h"

namespace msxfem
{
  /// The system of a body, from an hp cell loop on EnrichedDoFs. Collective.
  template <int dim>
  std::shared_ptr<SystemData<dim>> assemble_with_fe_values(const EnrichedSpace<dim> &space,
                                                           Body<dim> body,
                                                           bool keep_local_matrices);

  /// The system of a matrix that was assembled on those DoFs. With `is_the_bodys`, it is known to
  /// hold no motion that the body leaves free. Throws InputError. Collective.
  template <int dim>
  std::shared_ptr<SystemData<dim>>
  adopt_matrix(const EnrichedDoFs<dim> &dofs, Body<dim> body,
               const dealii::TrilinosWrappers::SparseMatrix &matrix,
               std::optional<std::vector<std::vector<Wirebasket::Entry>>> local_matrices,
               bool is_the_bodys);
} // namespace msxfem
