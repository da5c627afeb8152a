#pragma once

#include "solver/coarse/coarse_operator.h"
#include "solver/direct/direct_solver.h"
#include "solver/skeleton/implicit_schur.h"
#include "solver/skeleton/interiors.h"

#include <optional>

namespace msxfem
{
  /// Collective.
  std::unique_ptr<DirectSolver> factorise_coarse_problem(const la::Matrix &matrix, int dim);

  /// The prolongation P, the coarse operator P^T K P and its factorisation.
  ///
  /// Inside a coarse cell a basis function is the harmonic extension of its values on the skeleton.
  /// So P^T K P is also the product of P's rows on the skeleton with the Schur complement, and the
  /// other rows are computed only when they are asked for.
  class Multiscale
  {
  public:
    /// `earlier` must have allowed updates, and loses what the wirebasket inherits. Collective.
    Multiscale(const la::Matrix &matrix, Wirebasket &wirebasket, const SolverSettings &settings,
               Multiscale *earlier = nullptr);

    /// Follows a change of the matrix's values in these coarse cells. Collective.
    void update(LocalChanges changes);

    /// All of P. Collective.
    const la::Matrix &prolongation();

    /// y = S x. Collective.
    void multiply(const la::Vector &x, la::Vector &y) const;

    /// x += P (P^T K P)^-1 P^T r, with either all of P or its rows on the skeleton. Collective.
    void correct(const la::Matrix &p, const la::Vector &residual, la::Vector &x) const;

    /// The same on the skeleton for the residual that x leaves, r - S x. Collective.
    void complete(const la::Vector &residual, la::Vector &x) const;

    /// The prescribed values, carried from constrained vertices along the skeleton. Collective.
    la::Vector lift(const la::Vector &f) const;

    /// Overwrites d with the prescribed values, carried along the skeleton, and the interiors'
    /// answer to them and to their loads. r gets its residual. Collective.
    void make_first_guess(const la::Vector &f, la::Vector &d, la::Vector &r) const;

    /// The same from a d that is near the solution.
    void adopt_guess(const la::Vector &f, la::Vector &d, la::Vector &r) const;

    /// Solves for the interiors, with the skeleton's values as they are in d. `r` is work space.
    void solve_interiors(const la::Vector &f, la::Vector &d, la::Vector &r) const;

    /// The column of P for one component of a coarse vertex. Collective.
    la::Vector basis_function(const std::array<int, 3> &vertex, int component);

    /// What one iteration on the skeleton reads on this rank.
    std::size_t n_bytes() const;

    /// Whether the iterations do without the dense Schur complements, which may then be released.
    const bool is_lean;

    la::Matrix matrix;
    Skeleton skeleton;
    SchurComplement schur;
    Interiors interiors;
    std::unique_ptr<CoarseBasis> basis;
    la::Matrix skeleton_prolongation;
    std::unique_ptr<CoarseOperator> coarse;
    std::unique_ptr<DirectSolver> coarse_solver;

  private:
    void add_coarse_solution(const la::Matrix &p, const la::Vector &coarse_residual,
                             la::Vector &x) const;

    void gather_skeleton_prolongation();

    bool allows_updates;
    la::Matrix full_prolongation;
    std::optional<ImplicitSchur> implicit_schur;
  };
} // namespace msxfem
