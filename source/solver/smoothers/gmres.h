#pragma once

#include "base/la/matrix.h"
#include "solver/smoothers/perturbation.h"

#include <msxfem/solver/solver.h>

#include <functional>

namespace msxfem
{
  /// Restarted GMRES. It keeps its basis in single precision, which
  /// deal.II's SolverGMRES cannot: in double, the basis would be the largest part of the memory.
  class Gmres
  {
  public:
    /// Writes the image of its second argument to the first.
    using Operator = std::function<void(la::Vector &, const la::Vector &)>;

    /// Overwrites x with a solution whose residual is at most `tolerance`, unless the iterations
    /// run out or stop helping. The report tells which, and its residual is relative to |b|.
    /// Collective.
    SolverReport solve(const Operator &multiply, const la::Vector &b, la::Vector &x,
                       double tolerance, unsigned int max_iterations);

    /// The same for K + E, preconditioned from the right.
    SolverReport solve(const la::Matrix &matrix, const Perturbation &perturbation,
                       const Operator &precondition, const la::Vector &b, la::Vector &x,
                       double tolerance, unsigned int max_iterations);

  private:
    /// Takes the first n basis vectors out of w, and returns their coefficients and then what is
    /// left of its norm.
    std::vector<double> orthogonalise(la::Vector &w, int n) const;

    /// w += the sum of the factors times the first basis vectors.
    void add_combination(const std::vector<double> &factors, la::Vector &w) const;

    std::vector<std::vector<float>> basis;
  };
} // namespace msxfem
