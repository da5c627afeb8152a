#pragma once

#include "base/la/relaxation.h"
#include "solver/smoothers/smoother.h"

namespace msxfem
{
  /// Symmetric Gauss-Seidel on all unknowns, and an exact solve on the *band*: the unknowns of all
  /// enriched nodes. The band's factorisation spans the ranks.
  class BandSmoother : public TwoLevelSmoother
  {
  public:
    /// The owned rows of the band.
    static std::vector<int> find_rows(const std::vector<Wirebasket::Label> &labels);

    BandSmoother(Multiscale &levels, std::vector<int> rows);

    /// By conjugate gradients.
    void iterate(const la::Vector &f, la::Vector &d, la::Vector &r, Progress &progress) override;

    /// Sweep, band, coarse, band, sweep.
    void precondition(const la::Vector &residual, la::Vector &correction) override;

    SolverReport solve_perturbed(const Perturbation &perturbation, const la::Vector &b,
                                 la::Vector &x, const double tolerance,
                                 const unsigned int max_iterations) override
    {
      return gmres.solve(
          levels.matrix, perturbation,
          [&](la::Vector &z, const la::Vector &r) { precondition(r, z); }, b, x, tolerance,
          max_iterations);
    }

    void update() override;

  private:
    /// Each adds its correction for a residual to x.
    void sweep(const la::Vector &residual, la::Vector &x) const;
    void solve_band(const la::Vector &residual, la::Vector &x) const;

    Multiscale &levels;
    la::Relaxation gauss_seidel;
    std::vector<int> rows;
    la::Map map;
    std::unique_ptr<DirectSolver> band;
    Gmres gmres;
  };
} // namespace msxfem
