#include "base/mpi.h"
#include "io/output/number_text.h"
#include "mechanics/system_data.h"
#include "simulation/stepper.h"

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
    void check_basis_functions(const Case<dim> &setup, const SpaceData<dim> &space)
    {
      const TwoLevelMesh<dim> &mesh = space.mesh.mesh();
      for (std::size_t i = 0; i < setup.output.basis_functions.size(); ++i)
      {
        Index<dim> node =
            mesh.cells_in(nearest_vertex(mesh, setup.output.basis_functions[i])).lower;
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
    void keep_basis_functions(const Case<dim> &setup, const TwoLevelMesh<dim> &mesh,
                              const Solver &solver, Solution<dim> &solution)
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
          solution.basis_functions.push_back({"basis_" + std::to_string(count) + "_" + "xyz"[c],
                                              support,
                                              la::Vector(solver.basis_function(lines, c))});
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

    /// One set-up serves all steps.
    template <int dim>
    class LinearStepper : public Stepper<dim>
    {
    public:
      LinearStepper(const Case<dim> &setup, LinearSystem<dim> &system, Log &log)
          : Stepper<dim>(setup, system, log), is_direct(setup.solver.method == Method::direct),
            d(system.data().space.owned_map)
      {
        check_basis_functions(setup, system.data().space);
      }

      Solution<dim> solution() const override
      {
        log.begin("analysis", "placing the blocks");
        Solution<dim> result{Displacement<dim>(system, loads, d), this->step, iterations, report,
                             solver->n_coarse_unknowns()};
        result.error_energy = solver->error_energy();
        return result;
      }

      Solution<dim> last_solution() const override
      {
        Solution<dim> result = solution();
        log.begin("output", "writing");
        result.history = history;
        if (setup.compare_with_fine_solution && (error || is_direct))
        {
          result.errors = error ? (*error)(d) : ErrorNorms<dim>();
          log.say("Against the fine solution: " + rounded(result.errors->relative_l2) + " in L2, " +
                  rounded(result.errors->relative_energy) + " in energy");
        }
        if (!is_direct)
          keep_basis_functions(setup, system.data().space.mesh.mesh(), *solver, result);
        else if (!setup.output.basis_functions.empty())
          log.warn("Output/Basis functions: the method direct has none.");
        if (setup.output.export_system)
        {
          result.exported.emplace(typename Solution<dim>::Export{
              *f, d, is_direct ? la::Matrix() : la::Matrix::view(solver->prolongation()).copy()});
          add_rigid_motion(system.data(), loads, result.exported->f, result.exported->d);
        }
        return result;
      }

    private:
      using Stepper<dim>::setup;
      using Stepper<dim>::system;
      using Stepper<dim>::log;

      /// After the first loads are known to be sound, since it takes long.
      void set_up()
      {
        log.begin("solver_setup", is_direct ? "factorising" : "building the basis functions");
        log.transfer("assembly", "solver_setup", system.seconds_for_local_matrices());
        solver.emplace(system.matrix(), is_direct ? Wirebasket() : system.take_wirebasket(),
                       setup.solver);
        if (!is_direct)
          log.say("Coarse unknowns: " + std::to_string(solver->n_coarse_unknowns()));
      }

      bool solve(const Loads<dim> &new_loads) override
      {
        loads = system.with_rigid_motion(new_loads);
        complete_right_hand_side(system.data(), loads, f.emplace(d.map()));
        if (setup.compare_with_fine_solution && !is_direct && this->step == setup.n_steps)
          error.emplace(solve_fine_system(system, *f, log));
        if (!solver)
          set_up();

        log.begin("solver_iterations", "solving");
        history = {};
        double seconds_comparing = 0;
        const auto monitor =
            [&](const unsigned int iteration, const double residual, const auto &current)
        {
          history.add(iteration, residual, log);
          const Stopwatch watch;
          if (error)
            history.add_errors((*error)(current()));
          seconds_comparing += watch.elapsed();
        };
        const unsigned int before = report.iterations;
        report = solver->solve(*f, d, monitor);
        if (error)
          log.transfer("solver_iterations", "comparison", seconds_comparing);
        log_report(setup.solver, report, log);
        iterations = std::exchange(report.iterations, before + report.iterations);
        return report.converged;
      }

      bool is_direct;
      Loads<dim> loads;
      std::optional<la::Vector> f;
      la::Vector d;
      std::optional<ErrorMeasure<dim>> error;
      std::optional<Solver> solver;
      SolverReport report;
      unsigned int iterations = 0;
      History history;
    };
  } // namespace

  template <int dim>
  std::unique_ptr<Stepper<dim>> make_linear_stepper(const Case<dim> &setup,
                                                    LinearSystem<dim> &system, Log &log)
  {
    return std::make_unique<LinearStepper<dim>>(setup, system, log);
  }

  template std::unique_ptr<Stepper<2>> make_linear_stepper(const Case<2> &, LinearSystem<2> &,
                                                           Log &);
  template std::unique_ptr<Stepper<3>> make_linear_stepper(const Case<3> &, LinearSystem<3> &,
                                                           Log &);
} // namespace msxfem
