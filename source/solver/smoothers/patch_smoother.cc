#include "solver/smoothers/patch_smoother.h"

#include "solver/smoothers/conjugate_gradients.h"

#include <optional>

namespace msxfem
{
  void PatchSmoother::deflate(la::Vector &g, la::Vector &x) const
  {
    la::Vector product = la::Vector::uninitialised(g.map());
    x = 0;
    levels.correct(levels.skeleton_prolongation, g, x);
    levels.multiply(x, product);
    g.add(-1, product);
  }

  void PatchSmoother::precondition_skeleton(const la::Vector &g, la::Vector &z) const
  {
    patches.apply(g, z);
    levels.complete(g, z);
  }

  void PatchSmoother::iterate(const la::Vector &f, la::Vector &d, la::Vector &r, Progress &progress)
  {
    const Skeleton &skeleton = levels.skeleton;
    la::Vector g(skeleton.map);
    la::Vector x(skeleton.map);
    skeleton.extract(r, g);
    deflate(g, x);

    std::optional<la::Vector> current;
    const Progress::Iterate iterate = [&]() -> const la::Vector &
    {
      skeleton.add(x, current.emplace(d));
      levels.solve_interiors(f, *current, r);
      return *current;
    };
    if (progress.is_open(norm(g)))
      conjugate_gradients([&](const la::Vector &v, la::Vector &y) { levels.multiply(v, y); },
                          [&](const la::Vector &v, la::Vector &y) { precondition_skeleton(v, y); },
                          g, x,
                          [&](const double residual) { return progress.count(residual, iterate); });
    skeleton.add(x, d);
    levels.solve_interiors(f, d, r);
  }

  void PatchSmoother::precondition(const la::Vector &residual, la::Vector &correction)
  {
    const Skeleton &skeleton = levels.skeleton;
    levels.interiors.keep_factors();
    la::Vector rest = la::Vector::uninitialised(residual.map());
    correction = 0;
    levels.interiors.correct(residual, correction);
    levels.matrix.residual(rest, correction, residual);
    la::Vector g(skeleton.map);
    la::Vector x(skeleton.map);
    skeleton.extract(rest, g);
    deflate(g, x);
    skeleton.add(x, correction);
    precondition_skeleton(g, x);
    skeleton.add(x, correction);
    levels.solve_interiors(residual, correction, rest);
  }

  void PatchSmoother::update()
  {
    patches.update(levels.schur);
    if (condensation)
      condensation->update();
  }
} // namespace msxfem
