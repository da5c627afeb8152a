#pragma once

#include "base/la/matrix.h"
#include "io/output/log/progress.h"

#include <optional>

namespace msxfem
{
  /// What is kept of the solver for the files of a run: the history, and what the case asks for.
  template <int dim>
  struct SolverRecord
  {
    struct BasisFunction
    {
      std::string name;
      IndexBox<dim> support;
      la::Vector values;
    };

    struct Export
    {
      la::Vector f;
      la::Vector d;
      la::Matrix prolongation;
    };

    History history;
    std::vector<BasisFunction> basis_functions;
    std::optional<Export> exported;
  };
} // namespace msxfem
