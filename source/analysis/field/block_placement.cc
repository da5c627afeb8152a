#include "analysis/field/cell_field.h"
#include "base/la/matrix.h"
#include "base/mpi.h"
#include "solver/direct/direct_solver.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// Solves normal equations to which every rank has contributed. A direction that they leave
    /// open gets no amplitude.
    std::vector<double> least_squares(const std::map<std::pair<int, int>, double> &own_entries,
                                      std::vector<double> right_side, MPI_Comm communicator)
    {
      const int n = right_side.size();
      mpi::sum(right_side, communicator);
      std::map<std::pair<int, int>, double> entries;
      for (const auto &[place, value] :
           mpi::all_gather(std::vector<std::pair<std::pair<int, int>, double>>(own_entries.begin(),
                                                                               own_entries.end()),
                           communicator))
        entries[place] += value;
      la::SparseRows rows;
      for (int i = 0; i < n; ++i)
      {
        double &diagonal = entries[{i, i}];
        diagonal = diagonal > 0 ? (1 + 1e-11) * diagonal : 1;
        for (auto entry = entries.lower_bound({i, 0});
             entry != entries.end() && entry->first.first == i; ++entry)
          rows.add(entry->first.second, entry->second);
        rows.end_row();
      }
      const la::Map map = la::Map::contiguous(n, MPI_COMM_SELF);
      std::vector<double> amplitudes(n);
      la::Vector result = la::Vector::view(map, amplitudes.data());
      DirectSolver::create(rows.to_matrix(map, map))
          ->solve(la::Vector::view(map, right_side.data()), result);
      return amplitudes;
    }

    /// Sums |value + sum of amplitude * motion|^2 over weighted points.
    template <int dim>
    struct NormalEquations
    {
      using Cluster = typename FreeMotions<dim>::Cluster;

      explicit NormalEquations(const int n) : right_side(n) {}

      void add(const WeightedPoint<dim> &q, const Tensor<1, dim> &value,
               const std::initializer_list<std::pair<const Cluster *, double>> &clusters)
      {
        terms.clear();
        for (const auto &[cluster, sign] : clusters)
          for (int j = 0; j < cluster->motions.n_columns; ++j)
            if (const Tensor<1, dim> motion = cluster->motion(j, q.point); motion.norm() > 1e-12)
              terms.emplace_back(cluster->first_motion + j, sign * motion);
        for (const auto &[i, a] : terms)
        {
          right_side[i] -= q.weight * (a * value);
          for (const auto &[j, b] : terms)
            entries[{i, j}] += q.weight * (a * b);
        }
      }

      std::map<std::pair<int, int>, double> entries;
      std::vector<double> right_side;
      std::vector<std::pair<int, Tensor<1, dim>>> terms;
    };

    template <int dim>
    Tensor<1, dim> combined(const typename FreeMotions<dim>::Cluster &cluster,
                            const std::vector<double> &amplitudes, const Point<dim> &point)
    {
      Tensor<1, dim> sum;
      for (int j = 0; j < cluster.motions.n_columns; ++j)
        sum += amplitudes[cluster.first_motion + j] * cluster.motion(j, point);
      return sum;
    }

    template <int dim>
    void close_jumps(const SystemData<dim> &system, std::vector<double> &values)
    {
      const FreeMotions<dim> &motions = system.motions;
      NormalEquations<dim> equations(motions.size());
      PatchBasis<dim> basis(system.space);
      for_each_owned_patch(
          system.space,
          [&](const CutCell<dim> &cell, const auto &patch)
          {
            const auto blocks = motions.blocks.of_patch(cell, patch);
            const auto *below = &motions.cluster_of(blocks.first);
            const auto *above = &motions.cluster_of(blocks.second);
            if (below == above || below->motions.n_columns + above->motions.n_columns == 0)
              return;
            basis.reinit(cell, patch);
            for (const WeightedPoint<dim> &q : basis.rule)
              equations.add(q, jump_at(basis, values, q.point), {{below, -1}, {above, 1}});
          });
      const std::vector<double> amplitudes =
          least_squares(equations.entries, equations.right_side, system.space.communicator());
      motions.blocks.move([&](const int block, const Point<dim> &point)
                          { return combined(motions.cluster_of(block), amplitudes, point); },
                          values);
    }

    template <int dim>
    void centre_body(const SystemData<dim> &system, std::vector<double> &values)
    {
      const auto &whole = system.motions.whole;
      const Grid<dim> &grid = system.space.grid();
      NormalEquations<dim> equations(whole.motions.n_columns);
      Rule<dim> rule;
      if (mpi::rank(system.space.communicator()) == 0)
        box_rule(Point<dim>(), grid.node(grid.n_cells), 2, rule);
      for (const WeightedPoint<dim> &q : rule)
        equations.add(q, {}, {{&whole, 1}});
      CellField<dim> field(system.space, values);
      system.space.mesh.for_each_owned_cell(
          [&](const Index<dim> &cell)
          {
            // Such a cell counts by its rock, in place of its share of the box.
            const CutCell<dim> *cut = system.space.mesh.cut_cell(cell);
            const bool has_void = cut && cut->has_void;
            if (has_void)
            {
              box_rule(grid.node(cell), grid.node(vertex_of(cell, (1 << dim) - 1)), 2, rule);
              for (const WeightedPoint<dim> &q : rule)
                equations.add({q.point, -q.weight}, {}, {{&whole, 1}});
            }
            field.integrate(cell, Accuracy::reduced,
                            [&](const WeightedPoint<dim> &q)
                            {
                              if (has_void)
                                equations.add(q, {}, {{&whole, 1}});
                              for (int j = 0; j < whole.motions.n_columns; ++j)
                                equations.right_side[j] -=
                                    q.weight * (field.value * whole.motion(j, q.point));
                            });
          });
      const std::vector<double> amplitudes =
          least_squares(equations.entries, equations.right_side, system.space.communicator());
      system.motions.blocks.move(
          [&](int, const Point<dim> &point) { return combined(whole, amplitudes, point); }, values);
    }
  } // namespace

  template <int dim>
  void place_free_blocks(const SystemData<dim> &system, std::vector<double> &values)
  {
    const int n_whole = system.motions.whole.motions.n_columns;
    if (system.motions.size() > n_whole)
      close_jumps(system, values);
    if (n_whole > 0)
      centre_body(system, values);
  }

  template void place_free_blocks(const SystemData<2> &, std::vector<double> &);
  template void place_free_blocks(const SystemData<3> &, std::vector<double> &);
} // namespace msxfem
