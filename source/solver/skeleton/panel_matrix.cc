#include "solver/skeleton/panel_matrix.h"

#include "base/registers.h"

#include <deal.II/base/exceptions.h>

#ifdef __AVX__
#include <immintrin.h>
#endif

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

namespace msxfem
{
  namespace
  {
    inline Lanes load(const double *from)
    {
      return Lanes::load(from);
    }

    inline Lanes load(const float *from)
    {
#ifdef __AVX__
      return Lanes(_mm256_cvtps_pd(_mm_loadu_ps(from)));
#else
      return Lanes(Lanes::Vector{from[0], from[1], from[2], from[3]});
#endif
    }

    inline void store(const Lanes lanes, double *to)
    {
      lanes.store(to);
    }

    /// The matrices of one sweep lie one after the other in an Arena, so this runs on into the
    /// next.
    template <typename Number>
    inline void prefetch_beyond(const Number *tile, const std::size_t distance)
    {
      for (std::size_t line = 0; line < 16 * sizeof(Number); line += 64)
        __builtin_prefetch(reinterpret_cast<const char *>(tile) + distance + line);
    }

    /// Panels are addressed from where their column 0 would be, which may lie before the storage.
    struct Panel
    {
      double *storage;
      std::ptrdiff_t origin;

      double *column(const int j) const { return storage + (origin + 4 * j); }
    };

    /// Takes the products over columns `begin` to `end` from the tiles of `n` panels at `column`,
    /// and if `divide` is set, divides the tiles by the factor's diagonal tile.
    template <int n>
    inline void update(const Panel *panels, const Panel &pivot, const int column, const int begin,
                       const int end, const bool divide)
    {
      Lanes tile[n][4];
      for (int p = 0; p < n; ++p)
        for (int j = 0; j < 4; ++j)
          tile[p][j] = load(panels[p].column(column + j));
      for (int k = begin; k < end; ++k)
      {
        Lanes left[n];
        for (int p = 0; p < n; ++p)
          left[p] = in_register(load(panels[p].column(k)));
        for (int j = 0; j < 4; ++j)
          for (int p = 0; p < n; ++p)
            tile[p][j] -= left[p] * pivot.column(k)[j];
      }
      if (divide)
      {
        const double *l = pivot.column(column);
#pragma GCC unroll 4
        for (int j = 0; j < 4; ++j)
          for (int p = 0; p < n; ++p)
          {
            for (int k = 0; k < j; ++k)
              tile[p][j] -= tile[p][k] * l[4 * k + j];
            tile[p][j] *= l[4 * j + j];
          }
      }
      for (int p = 0; p < n; ++p)
        for (int j = 0; j < 4; ++j)
          store(tile[p][j], panels[p].column(column + j));
    }

    /// Factorises a diagonal tile, and leaves the reciprocals on its diagonal.
    inline void factorise(double *l)
    {
      constexpr double smallest_pivot = 1e-15;
      for (int j = 0; j < 4; ++j)
      {
        const double scale = l[4 * j + j] > smallest_pivot ? 1 / std::sqrt(l[4 * j + j]) : 0;
        l[4 * j + j] = scale;
        for (int i = j + 1; i < 4; ++i)
          l[4 * j + i] *= scale;
        for (int k = j + 1; k < 4; ++k)
          for (int i = k; i < 4; ++i)
            l[4 * k + i] -= l[4 * j + i] * l[4 * j + k];
      }
    }
  } // namespace

  template <typename Number>
  void PanelMatrix<Number>::reinit(const int n)
  {
    first.assign(padded(n) / width, 0);
    allocate();
  }

  template <typename Number>
  void PanelMatrix<Number>::reinit(const std::vector<int> &first_columns)
  {
    const int n = first_columns.size();
    first.assign(padded(n) / width, n);
    for (int i = 0; i < n; ++i)
      first[i / width] = std::min({first[i / width], first_columns[i], i}) / width * width;
    allocate();
  }

  template <typename Number>
  void PanelMatrix<Number>::allocate()
  {
    origins.resize(first.size());
    std::ptrdiff_t total = 0;
    for (int p = 0; p < int(first.size()); ++p)
    {
      origins[p] = total - width * first[p];
      total += width * (width * (p + 1) - first[p]);
    }
    values.clear();
    values.resize(total);
  }

  template <typename Number>
  void PanelMatrix<Number>::add(const PanelMatrix &other, const std::vector<int> &places)
  {
    // Where each kept row is in the source, and where its row and its column start in the target.
    struct Place
    {
      std::ptrdiff_t source_row, row;
      int source_column, column;
    };
    thread_local std::vector<Place> kept;
    kept.clear();
    for (int i = 0; i < int(places.size()); ++i)
      if (const int place = places[i]; place >= 0)
        kept.push_back({other.origins[i / width] + i % width,
                        origins[place / width] + place % width, width * i, width * place});
    for (auto a = kept.begin(); a != kept.end(); ++a)
    {
      const Place i = *a;
      for (auto j = kept.begin(); j <= a; ++j)
        values[i.column >= j->column ? i.row + j->column : j->row + i.column] +=
            other.values[i.source_row + j->source_column];
    }
  }

  template <typename Number>
  void PanelMatrix<Number>::update_panels(const int p, const int begin, const int end, const int n)
  {
    const int column = width * p;
    const int last = std::min(column, n);
    const bool is_pivot = column < n;
    const Panel pivot{values.data(), origins[p]};

    // Three panels at a time fill the registers. Each first catches up with the latest to start.
    for (int q = begin; q < end;)
    {
      std::array<Panel, 3> panels;
      std::array<int, 3> starts;
      int count = 0;
      int common = first[p];
      for (; q < end && count < 3; ++q)
        if (first[q] <= column)
        {
          panels[count] = {values.data(), origins[q]};
          starts[count] = std::max(first[p], first[q]);
          common = std::max(common, starts[count++]);
        }
      for (int k = 0; k < count; ++k)
        if (starts[k] < common)
          update<1>(&panels[k], pivot, column, starts[k], common, false);
      if (count == 3)
        update<3>(panels.data(), pivot, column, common, last, is_pivot);
      else if (count == 2)
        update<2>(panels.data(), pivot, column, common, last, is_pivot);
      else if (count == 1)
        update<1>(panels.data(), pivot, column, common, last, is_pivot);
    }
  }

  template <typename Number>
  void PanelMatrix<Number>::eliminate(const int n)
  {
    Assert(n % width == 0 && n <= size(),
           dealii::ExcMessage("Only whole panels can be eliminated."));
    // A matrix larger than the cache is taken in blocks of columns, each of which reads it once.
    const int n_panels = first.size();
    const int block = values.size() > 50000 ? 24 : n_panels;
    for (int begin = 0; begin < n_panels; begin += block)
    {
      const int end = std::min(begin + block, n_panels);
      for (int p = begin; p < end; ++p)
      {
        const Panel pivot{values.data(), origins[p]};
        update<1>(&pivot, pivot, width * p, first[p], std::min(width * p, n), false);
        if (width * p < n)
          factorise(pivot.column(width * p));
        update_panels(p, p + 1, end, n);
      }
      for (int q = end; q < n_panels; q += 3)
        for (int p = begin; p < end; ++p)
          update_panels(p, q, std::min(q + 3, n_panels), n);
    }
  }

  template <typename Number>
  void PanelMatrix<Number>::assign_trailing(const PanelMatrix &other, const int n)
  {
    reinit(other.size() - n);
    for (int p = 0; p < int(first.size()); ++p)
    {
      Number *panel = values.data() + origins[p];
      std::copy_n(other.values.data() + (other.origins[p + n / width] + width * n),
                  width * width * (p + 1), panel);
      Number *diagonal = panel + width * width * p;
      for (int j = 1; j < width; ++j)
        for (int i = 0; i < j; ++i)
          diagonal[width * j + i] = diagonal[width * i + j];
    }
  }

  template <typename Number>
  Dense PanelMatrix<Number>::to_dense(const int n) const
  {
    Assert(n <= size(), dealii::ExcInternalError());
    Dense dense(n, n);
    for (int i = 0; i < n; ++i)
    {
      const Number *row = values.data() + origins[i / width] + i % width;
      for (int j = 0; j <= i; ++j)
        dense(i, j) = dense(j, i) = row[width * j];
    }
    return dense;
  }

  template <typename Number>
  void PanelMatrix<Number>::multiply(const double *x, double *y) const
  {
    const Number *a = values.data();
    for (int i = 0; i < size(); i += width)
    {
      const Lanes own = load(x + i);
      Lanes even = {};
      Lanes odd = {};
      for (int j = 0; j <= i; j += width, a += width * width)
      {
        prefetch_beyond(a, 2048);
        const Lanes c0 = load(a), c1 = load(a + 4), c2 = load(a + 8), c3 = load(a + 12);
        even += c0 * x[j] + c2 * x[j + 2];
        odd += c1 * x[j + 1] + c3 * x[j + 3];
        if (j < i)
          store(load(y + j) + sums(c0 * own, c1 * own, c2 * own, c3 * own), y + j);
      }
      store(even + odd, y + i);
    }
  }

  template <typename Number>
  Dense PanelMatrix<Number>::times(const Dense &x) const
  {
    std::vector<int> kept;
    for (int i = 0; i < x.n_rows; ++i)
      for (int j = 0; j < x.n_columns && (kept.empty() || kept.back() != i); ++j)
        if (x(i, j) != 0)
          kept.push_back(i);

    // A slab of A's columns at a time, which stays in the cache until BLAS has read it.
    Dense result(size(), x.n_columns);
    Dense slab;
    Dense part;
    for (std::size_t begin = 0; begin < kept.size(); begin += slab.n_columns)
    {
      slab.reinit(size(), std::min<int>(64, kept.size() - begin));
      part.reinit(slab.n_columns, x.n_columns);
      for (int k = 0; k < slab.n_columns; ++k)
      {
        const int column = kept[begin + k];
        const int diagonal = column / width;
        const Number *row = values.data() + origins[diagonal] + column % width;
        for (int i = 0; i < width * diagonal; ++i)
          slab(i, k) = row[width * i];
        for (int p = diagonal; p < int(first.size()); ++p)
          store(load(values.data() + origins[p] + width * column), slab.column(k) + width * p);
        for (int j = 0; j < x.n_columns; ++j)
          part(k, j) = x(column, j);
      }
      add_product(result, 1, "NN", slab, part);
    }
    return result.block(0, 0, x.n_rows, x.n_columns);
  }

  template <typename Number>
  void PanelMatrix<Number>::solve(double *x) const
  {
    for (int p = 0; p < int(first.size()); ++p)
    {
      const Number *l = values.data() + (origins[p] + width * first[p]);
      Lanes sum[4] = {load(x + width * p), {}, {}, {}};
      for (int j = first[p]; j < width * p; j += width, l += width * width)
      {
        prefetch_beyond(l, 2048);
        for (int k = 0; k < width; ++k)
          sum[k] -= load(l + width * k) * x[j + k];
      }
      const Lanes r = (sum[0] + sum[1]) + (sum[2] + sum[3]);
      const double x0 = r[0] * l[0];
      const double x1 = (r[1] - l[1] * x0) * l[5];
      const double x2 = (r[2] - l[2] * x0 - l[6] * x1) * l[10];
      const double x3 = (r[3] - l[3] * x0 - l[7] * x1 - l[11] * x2) * l[15];
      store(Lanes(Lanes::Vector{x0, x1, x2, x3}), x + width * p);
    }
    for (int p = first.size() - 1; p >= 0; --p)
    {
      const Number *l = values.data() + (origins[p] + width * width * p);
      const Lanes r = load(x + width * p);
      const double x3 = r[3] * l[15];
      const double x2 = (r[2] - l[11] * x3) * l[10];
      const double x1 = (r[1] - l[7] * x3 - l[6] * x2) * l[5];
      const double x0 = (r[0] - l[3] * x3 - l[2] * x2 - l[1] * x1) * l[0];
      const Lanes own(Lanes::Vector{x0, x1, x2, x3});
      store(own, x + width * p);
      for (int j = width * (p - 1); j >= first[p]; j -= width)
      {
        l -= width * width;
        store(load(x + j) -
                  sums(load(l) * own, load(l + 4) * own, load(l + 8) * own, load(l + 12) * own),
              x + j);
      }
    }
  }

  template class PanelMatrix<double>;
  template void PanelMatrix<float>::solve(double *) const;
} // namespace msxfem
