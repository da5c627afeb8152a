#pragma once

/// Declares deal.II's Trilinos classes, whose headers are slow to compile. A program that uses them
/// includes <deal.II/lac/trilinos_sparse_matrix.h> and <deal.II/lac/trilinos_vector.h>.
namespace dealii
{
  class IndexSet;
  class SolverControl;

  namespace TrilinosWrappers
  {
    class SparseMatrix;
    namespace MPI
    {
      class Vector; // NOLINT(bugprone-forward-declaration-namespace)
    }
  } // namespace TrilinosWrappers
} // namespace dealii
