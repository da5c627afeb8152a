#include "base/mpi.h"
#include "base/stopwatch.h"
#include "xfem/cell_loads.h"
#include "xfem/cell_matrix.h"
#include "xfem/dofs/user_system.h"
#include "xfem/matrix_builder.h"
#include "xfem/system_data.h"

namespace msxfem
{
  namespace
  {
    template <int dim>
    void assemble(SystemData<dim> &system, CellMatrix<dim> &cell, MatrixBuilder<dim> &builder)
    {
      const auto add = [&](const Index<dim> &index)
      {
        cell.compute(index);
        if (system.faces)
          system.faces->add_stuck(cell.basis, cell.matrix);
        system.constraints.condense(cell.basis, cell.matrix);
        builder.add(cell.basis, cell.matrix);
      };
      const TwoLevelMesh<dim> &mesh = system.space.mesh.mesh();
      std::vector<Wirebasket::Entry> entries;
      for (const Index<dim> &coarse : mesh.owned_coarse_cells())
      {
        const IndexBox<dim> cells = mesh.cells_in(coarse);
        entries.clear();
        for (const Index<dim> &index : cells)
        {
          add(index);
          if (system.local_matrices && !cells.grown(-1, -1).contains(index))
          {
            const Stopwatch watch;
            keep_boundary_entries(mesh, cell.basis, cell.matrix, entries);
            system.seconds_for_local_matrices += watch.elapsed();
          }
        }
        if (system.local_matrices)
        {
          const Stopwatch watch;
          system.local_matrices->push_back(entries);
          system.seconds_for_local_matrices += watch.elapsed();
        }
      }
      for (const Index<dim> &index : system.space.mesh.foreign_cells())
        add(index);
    }

    template <int dim>
    bool has_pressure(const FractureNetwork<dim> &network, const Loads<dim> &loads)
    {
      return loads.fracture_pressure ||
             std::any_of(network.fractures().begin(), network.fractures().end(),
                         [](const Fracture<dim> &fracture)
                         { return fracture.pressure.has_value(); });
    }

    /// Adds a cell's forces to the owned unknowns.
    template <int dim>
    void distribute(const CellBasis<dim> &basis, const std::vector<double> &forces,
                    la::Vector &target)
    {
      for (std::size_t i = 0; i < forces.size(); ++i)
        if (const int row = basis.unknown_of_row(i); row < target.size())
          target[row] += forces[i];
    }

    /// Adds the forces with which the prescribed values act on the free unknowns.
    template <int dim>
    void add_prescribed(const SystemData<dim> &system, const std::vector<double> &values,
                        la::Vector &target)
    {
      if (system.couplings_to_supports)
      {
        for (const auto &[row, column, value] : *system.couplings_to_supports)
          target[row] -= value * values[column];
        return;
      }
      CellMatrix<dim> cell(system.space, system.body, system.motions);
      const IndexBox<dim> inner = system.space.grid().cells().grown(-1, -1);
      std::vector<double> forces;
      system.space.mesh.for_each_cell_at_owned_nodes(
          [&](const Index<dim> &index)
          {
            if (inner.contains(index))
              return;
            cell.basis.reinit(index);
            forces.clear();
            for (int j = 0; j < dim * cell.basis.n_functions(); ++j)
            {
              const double value = values[cell.basis.unknown_of_row(j)];
              if (value == 0)
                continue;
              if (forces.empty())
                cell.compute(index);
              forces.resize(cell.matrix.n_rows);
              for (std::size_t i = 0; i < forces.size(); ++i)
                forces[i] -= cell.matrix(i, j) * value;
            }
            distribute(cell.basis, forces, target);
          });
    }
  } // namespace

  template <int dim>
  LinearSystem<dim>::LinearSystem(const EnrichedSpace<dim> &space, Body<dim> body,
                                  const AssemblySettings &settings)
  {
    if (settings.use_fe_values)
    {
      implementation = assemble_with_fe_values(space, with_stiffness(std::move(body)),
                                               settings.keep_local_matrices);
      return;
    }
    implementation = std::make_shared<SystemData<dim>>(space.data(), std::move(body));
    SystemData<dim> &system = *implementation;
    if (settings.keep_local_matrices)
      system.local_matrices.emplace();

    CellMatrix<dim> cell(system.space, system.body, system.motions);
    MatrixBuilder<dim> builder(system.space);
    mpi::share_errors(system.space.communicator(), [&] { assemble(system, cell, builder); });
    if (system.faces)
      system.faces->keep_pattern(system.constraints, builder);
    system.matrix = builder.finish(system.scales);
  }

  template <int dim>
  void complete_right_hand_side(const SystemData<dim> &system, const Loads<dim> &loads,
                                la::Vector &f)
  {
    const SpaceData<dim> &space = system.space;
    CellLoads<dim> cell(space, system.body, loads);
    double largest_load = 0;
    const auto add_loads = [&](const Index<dim> &index)
    {
      if (!cell.may_act_on(index))
        return;
      cell.compute(index);
      distribute(cell.basis, cell.forces, f);
      for (const double force : cell.forces)
        largest_load = std::max(largest_load, std::abs(force));
    };
    std::vector<double> values;
    mpi::share_errors(
        space.communicator(),
        [&]
        {
          space.mesh.for_each_cell_at_owned_nodes(add_loads);
          values = system.constraints.values(loads);
          if (loads.initial_stress || (!system.faces && has_pressure(space.network(), loads)))
            (system.defects ? *system.defects
                            : system.defects.emplace(space, system.body, system.faces))
                .correct(loads, f.data());
        });
    system.motions.check_balance(f.data(), largest_load);

    add_prescribed(system, values, f);
    system.constraints.condense(f.data());
    for (int i = 0; i < f.size(); ++i)
      f[i] =
          system.constraints.is_fixed(i) ? values[i] / system.scales[i] : f[i] * system.scales[i];
  }

  template <int dim>
  Epetra_Vector LinearSystem<dim>::right_hand_side(const Loads<dim> &loads) const
  {
    la::Vector f(data().space.owned_map);
    complete_right_hand_side(data(), loads, f);
    return f;
  }

  template <int dim>
  Wirebasket LinearSystem<dim>::take_wirebasket()
  {
    auto &local_matrices = implementation->local_matrices;
    if (!local_matrices)
      throw std::logic_error("The system's local matrices were not kept, or are already taken.");
    Wirebasket wirebasket = make_wirebasket(*implementation, std::move(*local_matrices));
    local_matrices.reset();
    return wirebasket;
  }

  template <int dim>
  const Epetra_CrsMatrix &LinearSystem<dim>::matrix() const
  {
    return implementation->matrix;
  }

  template <int dim>
  unsigned int LinearSystem<dim>::n_free_blocks() const
  {
    return implementation->motions.n_free_blocks;
  }

  template <int dim>
  double LinearSystem<dim>::seconds_for_local_matrices() const
  {
    return implementation->seconds_for_local_matrices;
  }

  template void complete_right_hand_side(const SystemData<2> &, const Loads<2> &, la::Vector &);
  template void complete_right_hand_side(const SystemData<3> &, const Loads<3> &, la::Vector &);
  template class LinearSystem<2>;
  template class LinearSystem<3>;
} // namespace msxfem
