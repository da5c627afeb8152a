#include "solver/skeleton/implicit_schur.h"

#include "base/lanes.h"

namespace msxfem
{
  ImplicitSchur::ImplicitSchur(const la::Matrix &matrix, const Skeleton &skeleton,
                               const Interiors &interiors)
      : matrix(matrix), skeleton(skeleton), interiors(interiors),
        to_columns(matrix.columns(), matrix.rows()), fine(matrix.rows()), forces(matrix.rows()),
        columns(matrix.columns().size())
  {
  }

  double ImplicitSchur::product(const int i) const
  {
    const la::Row row = matrix.row(i);
    std::array<Lanes, 2> sums = {};
    int k = 0;
    while (k + 2 * Lanes::width <= row.size)
    {
      __builtin_prefetch(row.values + k + 256);
      __builtin_prefetch(row.columns + k + 256);
      for (Lanes &sum : sums)
      {
        sum += Lanes::load(row.values + k) *
               lanes::each([&](const int lane) { return columns[row.columns[k + lane]]; });
        k += Lanes::width;
      }
    }
    double sum = (sums[0] + sums[1]).sum();
    for (; k < row.size; ++k)
      sum += row.values[k] * columns[row.columns[k]];
    return sum;
  }

  void ImplicitSchur::multiply(const la::Vector &x, la::Vector &y) const
  {
    fine = 0;
    skeleton.insert(x, fine);
    to_columns.fetch(fine.data(), columns.data());
    for (const std::vector<int> &rows : skeleton.interiors)
      for (const int row : rows)
        forces[row] = -product(row);
    interiors.correct(forces, fine);
    to_columns.fetch(fine.data(), columns.data());
    for (int i = 0; i < y.size(); ++i)
      y[i] = product(skeleton.row(i));
  }
} // namespace msxfem
