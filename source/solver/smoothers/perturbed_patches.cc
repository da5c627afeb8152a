// GMRES for K + E with the patch smoother.

#include "solver/smoothers/patch_smoother.h"

namespace msxfem
{
  // The preconditioner solves the interiors exactly, so the residual stays zero there, but for the
  // *inner* rows that E touches. A Krylov vector has the skeleton and then those, and the product
  // with K comes from the Schur complement.
  SolverReport PatchSmoother::solve_perturbed(const Perturbation &perturbation, const la::Vector &b,
                                              la::Vector &x, const double tolerance,
                                              const unsigned int max_iterations)
  {
    const Skeleton &skeleton = levels.skeleton;
    if (!condensation)
      condensation =
          std::make_unique<Condensation>(levels.matrix, skeleton, levels.schur, perturbation.rows);
    const std::vector<int> &inner = condensation->inner_rows;
    const int n = skeleton.map.size();
    const la::Map map = la::Map::contiguous(n + inner.size(), skeleton.communicator);

    la::Vector forces(b);
    const auto take_forces = [&](la::Vector &target)
    {
      la::Vector on_skeleton = la::Vector::view(skeleton.map, target.data());
      skeleton.extract(forces, on_skeleton);
      for (std::size_t i = 0; i < inner.size(); ++i)
        target[n + i] = forces[inner[i]];
    };
    la::Vector start(map);
    x = 0;
    levels.interiors.correct(b, x);
    levels.matrix.vmult(forces, x);
    perturbation.add_product(forces, x);
    forces.sadd(-1, 1, b);
    take_forces(start);

    // The result of the preconditioner: g is the condensed residual, and y its solution.
    la::Vector g = la::Vector::uninitialised(skeleton.map);
    la::Vector y = la::Vector::uninitialised(skeleton.map);
    const auto precondition = [&](const la::Vector &v)
    {
      std::copy_n(v.data(), n, g.data());
      condensation->condense(v.data() + n, g);
      precondition_skeleton(g, y);
    };
    la::Vector product = la::Vector::uninitialised(skeleton.map);
    std::vector<double> inner_values(inner.size());
    const auto multiply = [&](la::Vector &w, const la::Vector &v)
    {
      precondition(v);
      condensation->extend(v.data() + n, y, inner_values.data());
      skeleton.insert(y, x);
      for (std::size_t i = 0; i < inner.size(); ++i)
        x[inner[i]] = inner_values[i];
      for (const int row : perturbation.rows)
        forces[row] = 0;
      perturbation.add_product(forces, x);
      take_forces(w);
      w.add(1, v);
      levels.multiply(y, product);
      for (int i = 0; i < n; ++i)
        w[i] += product[i] - g[i];
    };
    forces = 0;
    la::Vector u(map);
    SolverReport report = gmres.solve(multiply, start, u, tolerance, max_iterations);
    if (report.residual > 0)
      report.residual *= norm(start) / norm(b);

    precondition(u);
    x = 0;
    skeleton.insert(y, x);
    levels.matrix.residual(forces, x, b);
    for (std::size_t i = 0; i < inner.size(); ++i)
      forces[inner[i]] += u[n + i];
    levels.interiors.correct(forces, x);
    return report;
  }
} // namespace msxfem
