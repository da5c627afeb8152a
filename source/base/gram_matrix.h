#pragma once

#include "base/dense.h"
#include "base/lanes.h"

namespace msxfem
{
  /// Sums the products of some functions' values over points that come a few at a time. BLAS would
  /// spend a third of its time on repacking them.
  class GramMatrix
  {
  public:
    void reinit(int n_functions);

    /// The functions' values at the present points. All must be set before next().
    struct Column
    {
      Lanes &operator[](const unsigned int i) const
      {
        return first[i / tile * capacity * tile + i % tile];
      }

      Lanes *first;
    };

    Column column() { return {values.data() + n_columns * tile}; }

    void next()
    {
      if (++n_columns == capacity)
        add_products();
    }

    /// The lower triangle, with more rows and columns than there are functions.
    const Dense &finish();

  private:
    /// The functions that lie side by side, and the sets of points that are held.
    static constexpr int tile = Lanes::width;
    static constexpr int capacity = 33;

    void add_products();

    int n_functions = 0;
    int n_columns = 0;
    std::vector<Lanes> values;
    Dense products;
  };
} // namespace msxfem
