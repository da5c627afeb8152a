#pragma once

#include "solver/coarse/multiscale.h"
#include "solver/methods/method.h"
#include "solver/skeleton/condensation.h"
#include "solver/smoothers/vertex_patches.h"

namespace msxfem
{
  /// `ms`: one coarse correction. It is made on the skeleton and then extended, which reads far
  /// less than the whole of P would.
  class SingleSolve : public SolutionMethod
  {
  public:
    SingleSolve(const la::Matrix &matrix, Wirebasket wirebasket, const SolverSettings &settings,
                SingleSolve *earlier);

    void update(LocalChanges changes) override;
    Multiscale *levels() const override { return multiscale.get(); }

  private:
    Outcome run(const la::Vector &f, la::Vector &d, Progress &progress) const override;

    /// The energy of the error that leaves this residual.
    double estimate_error(const la::Vector &r) const;

    std::unique_ptr<Multiscale> multiscale;
    Condensation condensation;
    VertexPatches patches;

    /// Work space: the values inside the cells, and the residual.
    mutable std::vector<double> inner;
    mutable la::Vector residual;
  };
} // namespace msxfem
