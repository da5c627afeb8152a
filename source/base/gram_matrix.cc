#include "base/gram_matrix.h"

#include <array>
#include <utility>

namespace msxfem
{
  void GramMatrix::reinit(const int n)
  {
    n_functions = n;
    n_columns = 0;
    const int padded = (n + 2 + tile - 1) / tile * tile;
    values.resize(std::max(values.size(), std::size_t(padded) * capacity), 0.);
    products.reinit(padded, padded);
  }

  const Dense &GramMatrix::finish()
  {
    if (n_columns > 0)
      add_products();
    return products;
  }

  void GramMatrix::add_products()
  {
    // Three columns of a tile fill the registers.
    const int end = tile * std::exchange(n_columns, 0);
    for (int j = 0; j < n_functions; j += 3)
    {
      const std::array<const Lanes *, 3> right = {&(*this)[j], &(*this)[j + 1], &(*this)[j + 2]};
      for (int i = j / tile * tile; i < n_functions; i += tile)
      {
        const Lanes *left = &(*this)[i];
        Lanes::Vector sum[3][tile] = {};
        for (int k = 0; k < end; k += tile)
          for (int a = 0; a < tile; ++a)
            for (int b = 0; b < 3; ++b)
              sum[b][a] += left[k + a].v * right[b][k].v;
        for (int b = 0; b < 3; ++b)
          (Lanes::load(&products(i, j + b)) +
           sums(Lanes(sum[b][0]), Lanes(sum[b][1]), Lanes(sum[b][2]), Lanes(sum[b][3])))
              .store(&products(i, j + b));
      }
    }
  }
} // namespace msxfem
