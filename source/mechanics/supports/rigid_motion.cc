// Takes a large rigid motion out of the prescribed displacements.

#include "base/mpi.h"
#include "mechanics/system_data.h"

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  Loads<dim> LinearSystem<dim>::with_rigid_motion(Loads<dim> loads) const
  {
    constexpr int n_modes = RigidFrame<dim>::n_modes;
    const SpaceData<dim> &space = data().space;
    const RigidFrame<dim> frame = data().motions.whole.frame;
    loads.rigid_motion = {};

    // For each owned support: the modes there, and then its value.
    std::vector<std::array<double, n_modes + 1>> rows;
    const auto collect = [&]
    {
      for (const auto &support : data().constraints.supports())
        if (space.mesh.owns(support.node))
        {
          auto &row = rows.emplace_back();
          for (int k = 0; k < n_modes; ++k)
            row[k] = frame.mode(k, space.grid().node(support.node))[support.direction];
          row[n_modes] = data().constraints.value(support, loads);
        }
    };
    mpi::share_errors(space.communicator(), collect);
    const auto largest = [&]
    {
      double value = 0;
      for (const auto &row : rows)
        value = std::max(value, std::abs(row[n_modes]));
      return mpi::max(value, space.communicator());
    };
    const double before = largest();
    if (before == 0)
      return loads;

    // Least squares. The shift keeps out the motions that are free, and the passes undo its bias.
    std::array<double, n_modes> amplitudes = {};
    for (int pass = 0; pass < 3; ++pass)
    {
      Dense sums(n_modes, n_modes + 1);
      for (const auto &row : rows)
        for (int j = 0; j <= n_modes; ++j)
          for (int i = 0; i < n_modes; ++i)
            sums(i, j) += row[i] * row[j];
      mpi::sum(sums.values, space.communicator());
      Dense gram = sums.block(0, 0, n_modes, n_modes);
      gram.add_to_diagonal(1e-10 * *std::max_element(gram.values.begin(), gram.values.end()));
      const Dense factor = cholesky(gram);
      Dense step = sums.block(0, n_modes, n_modes, 1);
      solve_triangular(factor, false, step);
      solve_triangular(factor, true, step);
      for (int k = 0; k < n_modes; ++k)
      {
        amplitudes[k] += step(k, 0);
        for (auto &row : rows)
          row[n_modes] -= step(k, 0) * row[k];
      }
    }
    if (largest() < 0.1 * before)
      loads.rigid_motion = [frame, amplitudes, grid = space.grid()](const Point<dim> &point)
      {
        Tensor<1, dim> sum;
        for (int k = 0; k < n_modes; ++k)
          sum += amplitudes[k] * frame.mode(k, grid.to_local(point));
        return sum;
      };
    return loads;
  }

  template <int dim>
  void add_rigid_motion(const SystemData<dim> &system, const Loads<dim> &loads,
                        std::vector<double> &values)
  {
    if (loads.rigid_motion)
      system.motions.blocks.move([&](int, const Point<dim> &point)
                                 { return loads.rigid_motion(system.space.grid().to_user(point)); },
                                 values);
  }

  template <int dim>
  void add_rigid_motion(const SystemData<dim> &system, const Loads<dim> &loads, la::Vector &f,
                        la::Vector &d)
  {
    if (!loads.rigid_motion)
      return;
    std::vector<double> values(system.space.n_known_unknowns());
    add_rigid_motion(system, loads, values);
    system.constraints.contract(values.data());
    la::Vector motion(d.map());
    for (int i = 0; i < motion.size(); ++i)
      motion[i] = values[i] / system.scales[i];
    d.add(1, motion);
    la::Vector forces(f.map());
    system.matrix.vmult(forces, motion);
    f.add(1, forces);
  }

#define INSTANTIATE(dim)                                                                           \
  template Loads<dim> LinearSystem<dim>::with_rigid_motion(Loads<dim>) const;                      \
  template void add_rigid_motion(const SystemData<dim> &, const Loads<dim> &,                      \
                                 std::vector<double> &);                                           \
  template void add_rigid_motion(const SystemData<dim> &, const Loads<dim> &, la::Vector &,        \
                                 la::Vector &);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
