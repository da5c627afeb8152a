#pragma once

#include "base/la/matrix.h"
#include "io/input/text/text.h"

#include <msxfem/solver/preconditioner.h>

namespace msxfem::input
{
  /// A range of the rows of a linear system.
  struct SystemRows
  {
    int dim = 2;
    std::vector<UnknownLabel> unknowns;
    la::SparseRows matrix;
    std::vector<double> load;
  };

  /// Reads K.mtx, f.mtx and unknowns.csv in a folder, and keeps one of `n_parts` equal ranges of
  /// the rows. It does not communicate.
  SystemRows read_system(const std::string &directory, int part, int n_parts, Warnings &warnings);
} // namespace msxfem::input
