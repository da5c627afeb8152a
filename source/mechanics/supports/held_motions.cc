// Finds the motions that a body leaves free, but that the user's own terms in its matrix hold.

#include "base/mpi.h"
#include "mechanics/supports/free_motions.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// Removes the columns of a cluster's motions in which there is more work than roundoff.
    void keep_free_columns(Dense &motions, const double *work, const double *scales)
    {
      int n = 0;
      for (int j = 0; j < motions.n_columns; ++j)
        if (std::abs(work[j]) <= 1e-14 * scales[j])
          std::copy_n(motions.column(j), motions.n_rows, motions.column(n++));
      motions = motions.block(0, 0, motions.n_rows, n);
    }
  } // namespace

  template <int dim>
  void FreeMotions<dim>::drop_held_motions(const std::vector<std::vector<int>> &groups,
                                           const Stiffness &stiffness)
  {
    // K is semi-definite, so a motion has no energy if and only if it does no work against the
    // forces of a mixture of all.
    std::vector<double> mixture(space.n_known_unknowns());
    blocks.move(
        [&](const int block, const Point<dim> &point)
        {
          const Cluster &cluster = cluster_of(block);
          Tensor<1, dim> sum;
          for (int j = 0; j < cluster.motions.n_columns; ++j)
            sum += la::probe_value(cluster.first_motion + j) * cluster.motion(j, point);
          return sum;
        },
        mixture);
    const Work work = work_of(stiffness.times(mixture).data());
    const Work scales = work_of(stiffness.diagonal.data());

    keep_free_columns(whole.motions, work.sums.data() + n_motions, scales.sizes.data() + n_motions);
    n_motions = 0;
    for (const std::vector<int> &group : groups)
    {
      for (const int number : group)
      {
        Cluster &cluster = clusters[number];
        const int first = std::exchange(cluster.first_motion, n_motions);
        keep_free_columns(cluster.motions, work.sums.data() + first, scales.sizes.data() + first);
      }
      n_motions += group.empty() ? 0 : clusters[group[0]].motions.n_columns;
    }
  }

  template void FreeMotions<2>::drop_held_motions(const std::vector<std::vector<int>> &,
                                                  const Stiffness &);
  template void FreeMotions<3>::drop_held_motions(const std::vector<std::vector<int>> &,
                                                  const Stiffness &);
} // namespace msxfem
