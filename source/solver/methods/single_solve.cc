#include "solver/methods/single_solve.h"

#include <numeric>

namespace msxfem
{
  namespace
  {
    std::vector<int> all_rows(const la::Matrix &matrix)
    {
      std::vector<int> rows(matrix.n_rows());
      std::iota(rows.begin(), rows.end(), 0);
      return rows;
    }
  } // namespace

  SingleSolve::SingleSolve(const la::Matrix &matrix, Wirebasket wirebasket,
                           const SolverSettings &settings, SingleSolve *earlier)
      : SolutionMethod(matrix, settings),
        multiscale(std::make_unique<Multiscale>(matrix, wirebasket, settings,
                                                earlier ? earlier->levels() : nullptr)),
        condensation(matrix, multiscale->skeleton, multiscale->schur, all_rows(matrix)),
        patches(multiscale->skeleton, multiscale->schur, multiscale->is_lean,
                earlier ? &earlier->patches : nullptr),
        inner(condensation.inner_rows.size()), residual(matrix.rows())
  {
  }

  void SingleSolve::update(LocalChanges changes)
  {
    multiscale->update(std::move(changes));
    condensation.update();
    patches.update(multiscale->schur);
  }

  SolutionMethod::Outcome SingleSolve::run(const la::Vector &f, la::Vector &d,
                                           Progress &progress) const
  {
    const Skeleton &skeleton = multiscale->skeleton;
    const std::vector<int> &rows = condensation.inner_rows;
    la::Vector g = la::Vector::uninitialised(skeleton.map);
    skeleton.extract(f, g);
    gather(rows, f.data(), rows.size(), inner);
    condensation.condense(inner.data(), g);

    la::Vector x = multiscale->lift(f);
    multiscale->complete(g, x);
    skeleton.insert(x, d);
    condensation.extend(inner.data(), x, inner.data());
    for (std::size_t i = 0; i < rows.size(); ++i)
      d[rows[i]] = inner[i];

    matrix.residual(residual, d, f);
    const double size = norm(residual);
    progress.count(size, d);
    return {size, true, estimate_error(residual)};
  }

  double SingleSolve::estimate_error(const la::Vector &r) const
  {
    // The coarse space sees none of the error, so local solves find most of it. An edge in 2D, or
    // a face in 3D, lies in the patch of each of its vertices.
    const Skeleton &skeleton = multiscale->skeleton;
    la::Vector g = la::Vector::uninitialised(skeleton.map);
    la::Vector z = la::Vector::uninitialised(skeleton.map);
    skeleton.extract(r, g);
    patches.apply(g, z);
    return dot(g, z) / (1 << (skeleton.grid.dim - 1));
  }
} // namespace msxfem
