#include "base/gram_matrix.h"
#include "base/huge_pages.h"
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
