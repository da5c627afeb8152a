#include "base/gram_matrix.h"
#include "base/huge_pages.h"
#include "solver/smoothers/gmres.h"
#include "support/test.h"

using namespace msxfem;
using namespace msxfem::testing;

MSXFEM_TEST(gram_matrix_of_a_fourier_series)
{
  // The midpoint rule keeps the cosines orthogonal. Stale values must not show in a smaller one.
  GramMatrix gram;
  double worst = 0;
  for (const auto &[n, n_points] : {std::pair(29, 400), {13, 132}, {1, 4}, {6, 8}})
  {
    gram.reinit(n);
    for (int first = 0; first < n_points; first += Lanes::width)
    {
      for (int i = 0; i < n; ++i)
        gram.column()[i] = lanes::each(
            [&, size = n_points](const int lane)
            { return std::cos((i + 1) * dealii::numbers::PI * (first + lane + 0.5) / size); });
      gram.next();
    }
    const Dense &products = gram.finish();
    for (int i = 0; i < n; ++i)
      for (int j = 0; j <= i; ++j)
        worst = std::max(worst, std::abs(products(i, j) - (i == j ? n_points / 2. : 0)));
  }
  check_below("error", worst, 1e-10);
}

MSXFEM_TEST(an_arena_reuses_its_gaps)
{
  Arena arena;
  const std::array<void *, 4> parts = {arena.allocate(1000), arena.allocate(1000),
                                       arena.allocate(1000), arena.allocate(1000)};
  arena.deallocate(parts[0], 1000);
  arena.deallocate(parts[2], 1000);
  check("a gap that is too small is passed over", arena.allocate(2000) > parts[3]);
  arena.deallocate(parts[1], 1000);
  check("gaps join", arena.allocate(2040) == parts[0]);
  check("the rest is used too", arena.allocate(1000) == parts[2]);
}

MSXFEM_TEST(gmres_reports_failure)
{
  // A diagonal matrix with the entries first, 1, 2, ..., and a right-hand side of ones.
  const int n = 20;
  la::Vector b(la::Map::contiguous(n, MPI_COMM_SELF));
  b = 1;
  la::Vector x(b);
  const auto solve = [&](const double first, const unsigned int max_iterations)
  {
    const auto multiply = [&](la::Vector &w, const la::Vector &v)
    {
      for (int i = 0; i < n; ++i)
        w[i] = (i == 0 ? first : i) * v[i];
    };
    const SolverReport report = Gmres().solve(multiply, b, x, 1e-3, max_iterations);
    la::Vector rest(b);
    multiply(rest, x);
    rest.add(-1, b);
    return std::pair(report, norm(rest) / norm(b));
  };
  const auto [regular, small] = solve(0.5, 100);
  check("a regular matrix converges", regular.converged);
  check_below("error of its reported residual", regular.residual - small, 1e-6);
  const auto [cut_short, large] = solve(0.5, 3);
  check("three iterations do not", !cut_short.converged && cut_short.iterations == 3);
  check_below("error of their reported residual", cut_short.residual - large, 1e-6);
  check("nor does a singular matrix", !solve(0, 100).first.converged);
  check("nor one that is not finite", !solve(std::nan(""), 100).first.converged);
}
