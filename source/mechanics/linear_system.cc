#include "base/mpi.h"
#include "base/stopwatch.h"
#include "mechanics/dofs/user_system.h"
#include "mechanics/loads/cell_loads.h"
#include "mechanics/matrix_builder.h"
#include "mechanics/system_data.h"
#include "mechanics/terms/cell_matrix.h"

namespace msxfem
{
  namespace
  {
    template <int dim>
    void add_cells(SystemData<dim> &system, MatrixBuilder<dim> &builder,
                   const MeshChanges<dim> *changes)
    {
      CellMatrix<dim> cell(system, TermKind::all);
      const auto add = [&](const Index<dim> &index)
      {
        cell.compute(index);
        system.constraints.condense(cell.basis, cell.matrix);
        builder.add(cell.basis, cell.matrix);
      };

      const CutMesh<dim> &cut_mesh = system.space.mesh;
      const TwoLevelMesh<dim> &mesh = cut_mesh.mesh();
      std::vector<Wirebasket::Entry> entries;
      for (const Index<dim> &coarse : mesh.owned_coarse_cells())
      {
        const IndexBox<dim> cells =
            !changes || changes->has_coarse(coarse) ? mesh.cells_in(coarse) : IndexBox<dim>{};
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
      for (const Index<dim> &index :
           changes ? cut_mesh.cells_at_owned_nodes_in(*changes) : cut_mesh.foreign_cells())
        if (!changes || !cut_mesh.owns(index) || !changes->has(index))
          add(index);
    }

    template <int dim>
    void assemble(SystemData<dim> &system, const bool keep_local_matrices,
                  const typename MatrixBuilder<dim>::Earlier *earlier = nullptr)
    {
      if (keep_local_matrices)
        system.local_matrices.emplace();
      MatrixBuilder<dim> builder(system.space, earlier);
      mpi::share_errors(
          system.space.communicator(),
          [&] { add_cells(system, builder, earlier ? &earlier->succession.changes : nullptr); });
      if (system.faces)
        system.faces->keep_pattern(system.constraints, builder);
      system.matrix = builder.finish(system.scales);
    }

    /// Adds the cells with a spring that the other list lacks.
    template <int dim>
    void add_lone_springs(const FreeMotions<dim> &own, const FreeMotions<dim> &other,
                          MeshChanges<dim> &changes)
    {
      for (const auto &spring : own.springs)
      {
        const auto [begin, end] =
            std::equal_range(other.springs.begin(), other.springs.end(), spring,
                             [](const auto &a, const auto &b) { return a.cell < b.cell; });
        if (std::none_of(begin, end,
                         [&](const auto &same)
                         {
                           return same.piece == spring.piece && same.point == spring.point &&
                                  same.direction == spring.direction;
                         }))
          changes.add(IndexBox<dim>::at(spring.cell).grown(2, 2));
      }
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
      CellMatrix<dim> cell(system, TermKind::all & ~TermKind::contact);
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
    assemble(*implementation, settings.keep_local_matrices);
  }

  template <int dim>
  LinearSystem<dim> succeed(const SystemData<dim> &earlier, const SpaceData<dim> &space,
                            Succession<dim> &succession, const bool keep_local_matrices)
  {
    const auto system = std::make_shared<SystemData<dim>>(space, earlier.body);
    add_lone_springs(earlier.motions, system->motions, succession.changes);
    add_lone_springs(system->motions, earlier.motions, succession.changes);
    const typename MatrixBuilder<dim>::Earlier rows{succession, earlier.matrix, earlier.scales};
    assemble(*system, keep_local_matrices, &rows);
    return LinearSystem<dim>(system);
  }

  template <int dim>
  double add_forces(const SystemData<dim> &system, const Loads<dim> &loads, la::Vector &f,
                    const MeshChanges<dim> *changes)
  {
    const SpaceData<dim> &space = system.space;
    CellLoads<dim> cell(space, system.body, loads);
    double largest_term = 0;
    const auto add_cell = [&](const Index<dim> &index)
    {
      if (!cell.may_act_on(index))
        return;
      cell.compute(index);
      distribute(cell.basis, cell.forces, f);
      for (const double force : cell.forces)
        largest_term = std::max(largest_term, std::abs(force));
    };
    const auto add_all = [&]
    {
      if (changes)
        for (const Index<dim> &index : space.mesh.cells_at_owned_nodes_in(*changes))
          add_cell(index);
      else
        space.mesh.for_each_cell_at_owned_nodes(add_cell);
      if (!loads.initial_stress && (system.faces || !has_pressure(space.network(), loads)))
        return;
      if (changes)
        QuadratureDefects<dim>(space, system.body, system.faces, space.mesh.nodes_in(*changes))
            .correct(loads, f.data());
      else
        (system.defects ? *system.defects
                        : system.defects.emplace(space, system.body, system.faces))
            .correct(loads, f.data());
    };
    mpi::share_errors(space.communicator(), add_all);
    return largest_term;
  }

  template <int dim>
  void complete_right_hand_side(const SystemData<dim> &system, const Loads<dim> &loads,
                                la::Vector &f)
  {
    apply_supports(system, loads, add_forces(system, loads, f), f);
  }

  template <int dim>
  void apply_supports(const SystemData<dim> &system, const Loads<dim> &loads,
                      const double largest_term, la::Vector &f)
  {
    std::vector<double> values;
    mpi::share_errors(system.space.communicator(),
                      [&] { values = system.constraints.values(loads); });
    system.motions.check_balance(f.data(), largest_term);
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
  la::Matrix &LinearSystem<dim>::lend_matrix()
  {
    if (std::exchange(implementation->is_matrix_lent, true))
      throw InputError(
          "A system serves one ContactSolver, which changes its matrix. Build another.");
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

#define INSTANTIATE(dim)                                                                           \
  template LinearSystem<dim> succeed(const SystemData<dim> &, const SpaceData<dim> &,              \
                                     Succession<dim> &, bool);                                     \
  template double add_forces(const SystemData<dim> &, const Loads<dim> &, la::Vector &,            \
                             const MeshChanges<dim> *);                                            \
  template void apply_supports(const SystemData<dim> &, const Loads<dim> &, double, la::Vector &); \
  template void complete_right_hand_side(const SystemData<dim> &, const Loads<dim> &,              \
                                         la::Vector &);                                            \
  template class LinearSystem<dim>;
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
