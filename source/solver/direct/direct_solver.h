#pragma once

#include "base/la/matrix.h"

#include <memory>

namespace msxfem
{
  /// A sparse Cholesky factorisation of a symmetric positive definite matrix, whose rows may have
  /// any global numbers. Vectors are distributed like the rows.
  class DirectSolver
  {
  public:
    enum class Ordering
    {
      automatic,
      minimum_degree,
      nested_dissection
    };

    struct Options
    {
      Ordering ordering;

      /// The pattern consists of full square blocks of this size, which shortens the ordering.
      int block_size;
    };

    virtual ~DirectSolver() = default;

    /// Collective.
    virtual void solve(const la::Vector &b, la::Vector &x) = 0;

    /// What one solve reads on this rank.
    virtual std::size_t n_bytes() const = 0;

    /// CHOLMOD on one rank, MUMPS on several. Where roundoff makes the matrix indefinite, its
    /// diagonal is raised a little. Throws InputError if that does not help. Collective.
    static std::unique_ptr<DirectSolver> create(const la::Matrix &matrix,
                                                const Options &options = {Ordering::automatic, 1});
  };

  /// These factorise the matrix with its diagonal times 1 + shift. They return null if that is not
  /// positive definite, and throw std::bad_alloc if the factor does not fit.
  std::unique_ptr<DirectSolver> factorise_with_cholmod(const la::Matrix &matrix,
                                                       const DirectSolver::Options &options,
                                                       double shift);
  std::unique_ptr<DirectSolver> factorise_with_mumps(const la::Matrix &matrix,
                                                     const DirectSolver::Options &options,
                                                     double shift);
} // namespace msxfem
