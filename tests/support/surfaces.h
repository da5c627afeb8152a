#pragma once

#include "support/problem.h"

namespace msxfem::testing
{
  /// The image of the unit square as 2 m n triangles. Those that have no area are kept, as they are
  /// in real meshes.
  inline std::vector<Fracture<3>>
  triangles(const int m, const int n, const std::function<dealii::Point<3>(double, double)> &map)
  {
    const auto at = [&](const int i, const int j) { return map(double(i) / m, double(j) / n); };
    std::vector<Fracture<3>> result;
    for (int i = 0; i < m; ++i)
      for (int j = 0; j < n; ++j)
      {
        result.push_back({{at(i, j), at(i + 1, j), at(i + 1, j + 1)}});
        result.push_back({{at(i, j), at(i, j + 1), at(i + 1, j + 1)}});
      }
    return result;
  }

  template <int dim>
  Loads<dim> unit_pressure()
  {
    Loads<dim> loads;
    loads.fracture_pressure = constant<dim>(1);
    return loads;
  }
} // namespace msxfem::testing
