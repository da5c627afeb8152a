#pragma once

#include "base/la/matrix.h"

#include <array>
#include <functional>
#include <vector>

namespace msxfem::benchmark
{
  using Preconditioner = std::function<void(const la::Vector &, la::Vector &)>;

  /// Smoothed aggregation, told of the rigid-body modes: one after the other, in the system's
  /// scale.
  Preconditioner make_ml(const la::Matrix &matrix, int dim, std::vector<double> rigid_modes);

  /// BoomerAMG for systems, on the unscaled matrix, whose smooth vectors are the constants that
  /// classical multigrid expects.
  Preconditioner make_boomeramg(const la::Matrix &matrix, int dim,
                                const std::vector<double> &column_scales);
} // namespace msxfem::benchmark
