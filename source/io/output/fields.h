#pragma once

#include "io/output/folder/result_folder.h"

#include <msxfem/analysis/displacement.h>

namespace msxfem
{
  /// The components of a stress in ParaView's order: xx, yy, xy in 2D; xx, yy, zz, xy, yz, xz in
  /// 3D.
  template <int dim>
  std::array<double, dim *(dim + 1) / 2> components(const dealii::SymmetricTensor<2, dim> &stress)
  {
    std::array<double, dim *(dim + 1) / 2> values;
    for (int k = 0; k < int(values.size()); ++k)
      values[k] = k < dim ? stress[k][k] : stress[k - dim][(k - dim + 1) % dim];
    return values;
  }

  inline std::vector<std::string> component_names(const int dim)
  {
    return dim == 2 ? std::vector<std::string>{"xx", "yy", "xy"}
                    : std::vector<std::string>{"xx", "yy", "zz", "xy", "yz", "xz"};
  }

  /// Writes the cells in `range`. Collective.
  template <int dim>
  void write_fields(const Displacement<dim> &displacement, const IndexBox<dim> &range,
                    ResultFolder &folder, const std::string &name);
} // namespace msxfem
