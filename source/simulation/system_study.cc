#include "simulation/system_study.h"

#include "evolution/model.h"
#include "io/output/number_text.h"
#include "solver/coarse/multiscale.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    Index<dim> nearest_vertex(const TwoLevelMesh<dim> &mesh, const Point<dim> &point)
    {
      const Point<dim> local = mesh.grid().to_local(point);
      Index<dim> vertex = mesh.coarse_cell_of(mesh.grid().cell_at(local));
      const IndexBox<dim> cells = mesh.cells_in(vertex);
      for (int axis = 0; axis < dim; ++axis)
        if (2 * local[axis] >
            mesh.grid().node(cells.lower)[axis] + mesh.grid().node(cells.upper)[axis])
          ++vertex[axis];
      return vertex;
    }

    template <int dim>
    void keep_basis_functions(const Case<dim> &setup, const TwoLevelMesh<dim> &mesh,
                              Multiscale &levels, SolverRecord<dim> &record)
    {
      int count = 0;
      for (const Point<dim> &point : setup.output.basis_functions)
      {
        const Index<dim> vertex = nearest_vertex(mesh, point);
        const IndexBox<dim> round =
            IndexBox<dim>::at(vertex).grown(1, 0).within(mesh.coarse_cells());
        const IndexBox<dim> support =
            mesh.cells_in(round.lower).with(mesh.cells_in(round[round.size() - 1]));
        std::array<int, 3> lines = {};
        std::copy(vertex.begin(), vertex.end(), lines.begin());
        ++count;
        for (int c = 0; c < dim; ++c)
          record.basis_functions.push_back({"basis_" + std::to_string(count) + "_" + "xyz"[c],
                                            support, levels.basis_function(lines, c)});
      }
    }

    template <int dim>
    ErrorMeasure<dim> solve_fine_system(const LinearSystem<dim> &system, const la::Vector &f,
                                        Log &log)
    {
      log.begin("comparison", "solving the fine system to compare with");
      SolverSettings exact{Method::direct};
      exact.tolerance = 1e-13;
      la::Vector d(f.map());
      Solver(system.matrix(), {}, exact).solve(f, d);
      return {system, d};
    }
  } // namespace

  template <int dim>
  void check_basis_functions(const Case<dim> &setup, const SpaceData<dim> &space)
  {
    const TwoLevelMesh<dim> &mesh = space.mesh.mesh();
    for (std::size_t i = 0; i < setup.output.basis_functions.size(); ++i)
    {
      Index<dim> node = mesh.cells_in(nearest_vertex(mesh, setup.output.basis_functions[i])).lower;
      for (int axis = 0; axis < dim; ++axis)
        node[axis] = std::min(node[axis], setup.grid.n_cells[axis]);
      if (mpi::max(space.mesh.owns(node) && space.n_functions(space.mesh.number(node)) == 0,
                   space.communicator()) > 0)
        throw InputError("Output/Basis functions, point " + std::to_string(i + 1) +
                         ": the nearest coarse vertex has no rock, and so no functions. Move the "
                         "point into the rock.");
    }
  }

  template <int dim>
  void SystemStudy<dim>::begin_solve(const LinearSystem<dim> &system, const la::Vector &f)
  {
    if (setup.output.export_system)
      right_hand_side.emplace(f);
    if (is_last && setup.compare_with_fine_solution && setup.solver.method != Method::direct)
      error.emplace(solve_fine_system(system, f, log));
  }

  template <int dim>
  void SystemStudy<dim>::follow(const Progress::Iterate &iterate)
  {
    if (!error)
      return;
    const Stopwatch watch;
    record.history.add_errors((*error)(iterate()));
    seconds_comparing += watch.elapsed();
  }

  template <int dim>
  void SystemStudy<dim>::end_solve()
  {
    if (error)
      log.transfer("solver_iterations", "comparison", std::exchange(seconds_comparing, 0));
  }

  template <int dim>
  std::optional<ErrorNorms<dim>> SystemStudy<dim>::finish(Model<dim> &model)
  {
    log.begin("output", "writing");
    const SystemData<dim> &system = model.system().data();
    const la::Vector &d = model.equilibrium().unknowns();
    Multiscale *levels = model.equilibrium().method().levels();
    if (levels)
      keep_basis_functions(setup, system.space.mesh.mesh(), *levels, record);
    else if (!setup.output.basis_functions.empty())
      log.warn("Output/Basis functions: the method direct has none.");
    if (right_hand_side)
    {
      record.exported.emplace(typename SolverRecord<dim>::Export{
          *right_hand_side, d, levels ? levels->prolongation().copy() : la::Matrix()});
      add_rigid_motion(system, model.loads(), record.exported->f, record.exported->d);
    }
    if (!setup.compare_with_fine_solution || (levels && !error))
      return {};
    const ErrorNorms<dim> errors = error ? (*error)(d) : ErrorNorms<dim>();
    error.reset();
    log.say("Against the fine solution: " + rounded(errors.relative_l2) + " in L2, " +
            rounded(errors.relative_energy) + " in energy");
    return errors;
  }

  template void check_basis_functions(const Case<2> &, const SpaceData<2> &);
  template void check_basis_functions(const Case<3> &, const SpaceData<3> &);
  template class SystemStudy<2>;
  template class SystemStudy<3>;
} // namespace msxfem
