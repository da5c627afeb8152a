#pragma once

#include "io/output/folder/result_folder.h"

#include <msxfem/analysis/displacement.h>
#include <msxfem/io/case.h>

namespace msxfem
{
  /// Writes lines.csv, if there are lines. Collective.
  template <int dim>
  void write_line_table(const OutputSettings<dim> &settings, const Displacement<dim> &displacement,
                        ResultFolder &folder, const std::string &name);
} // namespace msxfem
