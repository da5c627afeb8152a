#pragma once

#include <msxfem/analysis/fracture_summary.h>

namespace msxfem
{
  /// The header of fractures.csv from `fracture` on, without a newline.
  template <int dim>
  std::string fracture_table_columns();

  /// A line for each fracture. Each starts with the prefix, which needs its own last comma.
  template <int dim>
  std::string fracture_table_rows(const FractureNetwork<dim> &network,
                                  const std::vector<FractureSummary<dim>> &fractures,
                                  const std::string &prefix);
} // namespace msxfem
