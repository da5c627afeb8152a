#pragma once

#include "base/la/matrix.h"

#include <msxfem/solver/preconditioner.h>

/// The adapter from a caller's matrix to the form that Solver needs.
namespace msxfem::black_box
{
  /// "unknown 11 (row 12, counting from 1)"
  std::string unknown_name(int number);

  /// Refuses labels that do not fit the matrix, and returns the dimension. Collective.
  int check_labels(const la::Matrix &matrix, const std::vector<UnknownLabel> &unknowns);

  /// The factors that give the matrix a unit diagonal. Refuses a matrix that is not symmetric, or
  /// plainly not positive definite. Collective.
  la::Vector unit_diagonal_scales(const la::Matrix &matrix);
} // namespace msxfem::black_box
