#pragma once

#include "base/la/matrix.h"
#include "io/output/folder/result_folder.h"

#include <msxfem/xfem/linear_system.h>

namespace msxfem
{
  /// These write Matrix Market files, for rows that are numbered rank by rank. Collective.
  void write_matrix(const la::Matrix &matrix, ResultFolder &folder, const std::string &name);
  void write_vector(const la::Vector &vector, ResultFolder &folder, const std::string &name);

  /// unknowns.csv. Collective.
  template <int dim>
  void write_unknowns(const LinearSystem<dim> &system, ResultFolder &folder);
} // namespace msxfem
