#include "base/gram_matrix.h"

#include "base/registers.h"

#include <algorithm>
#include <array>
#include <utility>

namespace msxfem
{
  namespace
  {
    /// Four functions times three others, which fills the registers.
    inline void add_tile(const Lanes *left, const std::array<const Lanes *, 3> &right,
                         const int n_values, double *target, const std::size_t stride)
    {
      std::array<Lanes, 4> first = {};
      std::array<Lanes, 4> second = {};
      std::array<Lanes, 4> third = {};
      for (int k = 0; k < n_values; k += 4)
      {
        const Lanes a = in_register(right[0][k]), b = in_register(right[1][k]),
                    c = in_register(right[2][k]);
#pragma GCC unroll 4
        for (int i = 0; i < 4; ++i)
        {
          const Lanes value = in_register(left[k + i]);
          first[i] += value * a;
          second[i] += value * b;
          third[i] += value * c;
        }
      }
      const auto add = [](const std::array<Lanes, 4> &parts, double *column)
      { (Lanes::load(column) + sums(parts[0], parts[1], parts[2], parts[3])).store(column); };
      add(first, target);
      add(second, target + stride);
      add(third, target + 2 * stride);
    }
  } // namespace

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
    // Twelve functions stay in the cache while the others pass them.
    const int n_values = tile * std::exchange(n_columns, 0);
    const Column start = column();
    for (int first = 0; first < n_functions; first += 12)
      for (int i = first; i < n_functions; i += tile)
        for (int j = first; j < std::min({first + 12, i + tile, n_functions}); j += 3)
          add_tile(&start[i], {&start[j], &start[j + 1], &start[j + 2]}, n_values, &products(i, j),
                   products.n_rows);
  }
} // namespace msxfem
