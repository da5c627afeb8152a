#pragma once

#include <msxfem/solver/preconditioner.h>

/// The adapter from a caller's matrix to the form that Solver needs.
namespace msxfem::black_box
{
  /// "unknown 11 (row 12, counting from 1)"
  std::string unknown_name(int number);

  /// A number between 1 and 2 that depends on its argument without a pattern. Two matrices that
  /// agree on a vector of these are equal.
  double probe_value(int number);

  /// Refuses labels that do not fit the matrix, and returns the dimension. Collective.
  int check_labels(const Epetra_CrsMatrix &matrix, const std::vector<UnknownLabel> &unknowns);

  /// The factors that give the matrix a unit diagonal. Refuses a matrix that is not symmetric, or
  /// plainly not positive definite. Collective.
  Epetra_Vector unit_diagonal_scales(const Epetra_CrsMatrix &matrix);
} // namespace msxfem::black_box
