// Chooses where the springs that remove the free motions act.

#include "base/mpi.h"
#include "mechanics/supports/free_motions.h"

#include <numeric>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// The corner of a cluster that lies furthest in one direction.
    template <int dim>
    struct Extreme
    {
      int slot = -1;
      double reach = std::numeric_limits<double>::lowest();
      Index<dim> cell = {};
      int piece = 0;
      Point<dim> point;

      void improve(const Extreme &other)
      {
        if (std::tie(other.reach, other.cell, other.piece) > std::tie(reach, cell, piece))
          *this = other;
      }
    };

    /// The rows that a pivoted Gram-Schmidt process takes, one for each column.
    std::vector<int> most_independent(Dense transposed)
    {
      std::vector<int> chosen;
      const int n = transposed.n_rows;
      const auto inner = [&](const double *a, const double *b)
      { return std::inner_product(a, a + n, b, 0.); };
      while (int(chosen.size()) < n)
      {
        std::pair<double, int> best(0, 0);
        for (int j = 0; j < transposed.n_columns; ++j)
          if (const double size = inner(transposed.column(j), transposed.column(j));
              size > (1 + 1e-6) * best.first)
            best = {size, j};
        if (best.first == 0)
          break;
        chosen.push_back(best.second);
        const std::vector<double> pivot(transposed.column(best.second),
                                        transposed.column(best.second) + n);
        for (int j = 0; j < transposed.n_columns; ++j)
        {
          const double share = inner(pivot.data(), transposed.column(j)) / best.first;
          for (int i = 0; i < n; ++i)
            transposed(i, j) -= share * pivot[i];
        }
      }
      return chosen;
    }
  } // namespace

  template <int dim>
  void FreeMotions<dim>::place_springs(const std::vector<std::vector<int>> &groups)
  {
    // Springs far apart hold a rotation best, and those on a sliver would hold nothing. The
    // directions are a little askew, so that no side of a box ties for furthest.
    std::vector<Tensor<1, dim>> directions;
    for (const Index<dim> &step : IndexBox<dim>{}.grown(1, 2))
      if (step != Index<dim>{})
      {
        Tensor<1, dim> &direction = directions.emplace_back();
        for (int axis = 0; axis < dim; ++axis)
          direction[axis] = step[axis] + 0.013 * (axis + 1) * step[(axis + 1) % dim];
      }
    const int n_directions = directions.size();

    std::vector<Extreme<dim>> extremes(n_directions * clusters.size());
    const auto consider =
        [&](const Index<dim> &cell, const int piece, const int cluster, const Point<dim> &point)
    {
      for (int k = 0; k < n_directions; ++k)
        if (const int slot = n_directions * cluster + k;
            directions[k] * point >= extremes[slot].reach)
          extremes[slot].improve({slot, directions[k] * point, cell, piece, point});
    };
    space.mesh.for_each_owned_cell(
        [&](const Index<dim> &cell)
        {
          const CutCell<dim> *cut = space.mesh.cut_cell(cell);
          for (int piece = 0; piece < (cut ? int(cut->pieces.size()) : 1); ++piece)
          {
            const int cluster = cluster_numbers[blocks.of_piece(cell, piece)];
            if (clusters[cluster].motions.n_columns == 0)
              continue;
            if (!cut)
              for (int v = 0; v < (1 << dim); ++v)
                consider(cell, 0, cluster, space.grid().node(vertex_of(cell, v)));
            else if (cut->pieces[piece].volume >= 0.1 * clusters[cluster].largest_piece)
              for (const auto &face : cut->pieces[piece].faces)
                for (const Point<dim> &vertex : face.facet)
                  consider(cell, piece, cluster, vertex);
          }
        });
    std::vector<Extreme<dim>> found;
    std::copy_if(extremes.begin(), extremes.end(), std::back_inserter(found),
                 [](const Extreme<dim> &extreme) { return extreme.slot >= 0; });
    for (const Extreme<dim> &extreme : mpi::all_gather(found, space.communicator()))
      extremes[extreme.slot].improve(extreme);

    for (const std::vector<int> &group : groups)
    {
      if (group.empty() || clusters[group[0]].motions.n_columns == 0)
        continue;
      std::vector<Spring> candidates;
      Dense stretch(clusters[group[0]].motions.n_columns, dim * n_directions * group.size());
      for (const int cluster : group)
        for (int k = 0; k < n_directions; ++k)
          for (int d = 0; d < dim; ++d)
          {
            const Extreme<dim> &extreme = extremes[n_directions * cluster + k];
            for (int j = 0; j < stretch.n_rows; ++j)
              stretch(j, candidates.size()) = clusters[cluster].motion(j, extreme.point)[d];
            candidates.push_back({extreme.cell, extreme.piece, extreme.point, d});
          }
      for (const int chosen : most_independent(std::move(stretch)))
        springs.push_back(candidates[chosen]);
    }
    std::stable_sort(springs.begin(), springs.end(),
                     [](const Spring &a, const Spring &b) { return a.cell < b.cell; });
  }

  template void FreeMotions<2>::place_springs(const std::vector<std::vector<int>> &);
  template void FreeMotions<3>::place_springs(const std::vector<std::vector<int>> &);
} // namespace msxfem
