#pragma once

#include "base/la/vector.h"

#include <functional>

namespace msxfem
{
  /// A term E by which a matrix differs from the one that the solver was set up for. It need not be
  /// symmetric.
  struct Perturbation
  {
    /// y += E x. Collective.
    std::function<void(la::Vector &y, const la::Vector &x)> add_product;

    /// The owned rows that it reads or writes, in order.
    std::vector<int> rows;
  };
} // namespace msxfem
