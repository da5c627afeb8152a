#pragma once

#include "base/la/matrix.h"

#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

/// To and from deal.II's TrilinosWrappers. A view refers to the caller's values.
namespace msxfem::la
{
  inline Vector view(const dealii::TrilinosWrappers::MPI::Vector &vector)
  {
    return Vector::view(Epetra_Vector(View, vector.trilinos_vector(), 0));
  }

  inline Matrix view(const dealii::TrilinosWrappers::SparseMatrix &matrix)
  {
    return Matrix::view(matrix.trilinos_matrix());
  }

  inline dealii::IndexSet to_index_set(const Map &map)
  {
    dealii::IndexSet set(map.total_size());
    for (int i = 0; i < map.size(); ++i)
      set.add_index(map.global(i));
    set.compress();
    return set;
  }

  /// Collective.
  inline dealii::TrilinosWrappers::MPI::Vector to_wrapper(const Vector &vector)
  {
    dealii::TrilinosWrappers::MPI::Vector copy(to_index_set(vector.map()),
                                               vector.map().communicator());
    Vector target = view(copy);
    for (int i = 0; i < vector.size(); ++i)
      target[target.map().local(vector.map().global(i))] = vector[i];
    return copy;
  }

  /// Collective.
  inline dealii::TrilinosWrappers::SparseMatrix to_wrapper(const Matrix &matrix)
  {
    dealii::TrilinosWrappers::SparseMatrix copy;
    copy.reinit(static_cast<const Epetra_CrsMatrix &>(matrix));
    return copy;
  }
} // namespace msxfem::la
