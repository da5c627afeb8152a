#pragma once

#include "solver/black_box/layout.h"

namespace msxfem::black_box
{
  /// Sorts the caller's local and edge matrices into coarse cells, edges and faces. Without local
  /// matrices, the cells share out the entries of K. Throws InputError. Collective.
  Wirebasket make_wirebasket(const la::Matrix &matrix, const Layout &layout,
                             const MultiscalePreconditioner::AdditionalData &data);
} // namespace msxfem::black_box
