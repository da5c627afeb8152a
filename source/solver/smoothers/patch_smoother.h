#pragma once

#include "solver/skeleton/condensation.h"
#include "solver/smoothers/smoother.h"
#include "solver/smoothers/vertex_patches.h"

namespace msxfem
{
  /// Exact solves on the coarse cells round each coarse vertex. With the interiors solved, the
  /// residual is zero there and stays so. The iteration then needs only the skeleton, and the
  /// interiors follow at its end.
  class PatchSmoother : public TwoLevelSmoother
  {
  public:
    explicit PatchSmoother(Multiscale &levels, PatchSmoother *earlier = nullptr)
        : levels(levels), patches(levels.skeleton, levels.schur, levels.is_lean,
                                  earlier ? &earlier->patches : nullptr)
    {
    }

    /// By conjugate gradients on the skeleton.
    void iterate(const la::Vector &f, la::Vector &d, la::Vector &r, Progress &progress) override;

    void precondition(const la::Vector &residual, la::Vector &correction) override;
    SolverReport solve_perturbed(const Perturbation &perturbation, const la::Vector &b,
                                 la::Vector &x, double tolerance,
                                 unsigned int max_iterations) override;
    void update() override;
    std::size_t n_bytes() const override { return patches.n_bytes(); }

  private:
    /// x = the coarse solution for g, and g = what is left.
    void deflate(la::Vector &g, la::Vector &x) const;

    /// Patches, then coarse. On deflated residuals this equals the symmetric coarse, patches,
    /// coarse, since its first step has nothing to do.
    void precondition_skeleton(const la::Vector &g, la::Vector &z) const;

    Multiscale &levels;
    VertexPatches patches;

    /// Made when it is first needed.
    std::unique_ptr<Condensation> condensation;
    Gmres gmres;
  };
} // namespace msxfem
