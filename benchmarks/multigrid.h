#pragma once

#include <Epetra_CrsMatrix.h>
#include <Epetra_Vector.h>

#include <array>
#include <functional>
#include <vector>

namespace msxfem::benchmark
{
  using Preconditioner = std::function<void(const Epetra_Vector &, Epetra_Vector &)>;

  /// Smoothed aggregation, told of the rigid-body modes: one after the other, in the system's
  /// scale.
  Preconditioner make_ml(const Epetra_CrsMatrix &matrix, int dim, std::vector<double> rigid_modes);

  /// BoomerAMG for systems, on the unscaled matrix, whose smooth vectors are the constants that
  /// classical multigrid expects.
  Preconditioner make_boomeramg(const Epetra_CrsMatrix &matrix, int dim,
                                const std::vector<double> &column_scales);
} // namespace msxfem::benchmark
