// The members of MultiscalePreconditioner that take deal.II's matrices and vectors.

#include <msxfem/solver/preconditioner.h>

#include "base/la/wrappers.h"

#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/vector.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    la::Vector view(const Vector<double> &vector)
    {
      return la::Vector::view(la::Map::contiguous(vector.size(), MPI_COMM_SELF), vector.begin());
    }

    using la::view;
  } // namespace

  void MultiscalePreconditioner::initialize(const TrilinosWrappers::SparseMatrix &matrix,
                                            const AdditionalData &data)
  {
    initialize(matrix.trilinos_matrix(), data);
  }

  void MultiscalePreconditioner::initialize(const SparseMatrix<double> &matrix,
                                            const AdditionalData &data)
  {
    la::SparseRows rows;
    for (types::global_dof_index i = 0; i < matrix.m(); ++i)
    {
      for (auto entry = matrix.begin(i); entry != matrix.end(i); ++entry)
        rows.add(entry->column(), entry->value());
      rows.end_row();
    }
    initialize(rows.to_matrix(la::Map::contiguous(matrix.m(), MPI_COMM_SELF),
                              la::Map::contiguous(matrix.n(), MPI_COMM_SELF)),
               data);
  }

  void MultiscalePreconditioner::vmult(TrilinosWrappers::MPI::Vector &dst,
                                       const TrilinosWrappers::MPI::Vector &src) const
  {
    la::Vector result = view(dst);
    vmult(result, view(src));
  }

  void MultiscalePreconditioner::vmult(Vector<double> &dst, const Vector<double> &src) const
  {
    la::Vector result = view(dst);
    vmult(result, view(src));
  }

  SolverReport MultiscalePreconditioner::solve(const TrilinosWrappers::MPI::Vector &f,
                                               TrilinosWrappers::MPI::Vector &d,
                                               const Monitor &monitor) const
  {
    la::Vector result = view(d);
    return solve(view(f), result, monitor);
  }

  SolverReport MultiscalePreconditioner::solve(const Vector<double> &f, Vector<double> &d,
                                               const Monitor &monitor) const
  {
    la::Vector result = view(d);
    return solve(view(f), result, monitor);
  }
} // namespace msxfem
