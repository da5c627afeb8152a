#include "simulation/stages.h"

#include "base/memory.h"
#include "io/output/number_text.h"
#include "xfem/system_data.h"

#include <msxfem/base/input_error.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    void keep_basis_functions(const Case<dim> &setup, const TwoLevelMesh<dim> &mesh,
                              const Solver &solver, Solution<dim> &solution)
    {
      int count = 0;
      for (const Point<dim> &point : setup.output.basis_functions)
      {
        const Point<dim> local = setup.grid.to_local(point);
        Index<dim> vertex = mesh.coarse_cell_of(setup.grid.cell_at(local));
        const IndexBox<dim> cells = mesh.cells_in(vertex);
        for (int axis = 0; axis < dim; ++axis)
          if (2 * local[axis] >
              setup.grid.node(cells.lower)[axis] + setup.grid.node(cells.upper)[axis])
            ++vertex[axis];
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

    template <int dim>
    void iterate(const Solver &solver, const std::optional<ErrorMeasure<dim>> &error,
                 Solution<dim> &solution, Log &log)
    {
      log.begin("solver_iterations", "solving");
      double seconds_comparing = 0;
      const auto monitor =
          [&](const unsigned int iteration, const double residual, const auto &current)
      {
        solution.history.add(iteration, residual, log);
        const Stopwatch watch;
        if (error)
          solution.history.add_errors((*error)(current()));
        seconds_comparing += watch.elapsed();
      };
      solution.report = solver.solve(solution.f, solution.d, monitor);
      if (error)
        log.transfer("solver_iterations", "comparison", seconds_comparing);
    }

    template <int dim>
    void warn_of_limits(const FractureNetwork<dim> &network, const Openings<dim> &openings,
                        const std::vector<StressIntensity<dim>> &tips, Log &log)
    {
      if (!openings.unresolved.empty())
        log.warn("Fractures too small for the mesh, which open too little or not at all: " +
                 std::to_string(openings.unresolved.size()) + ". The first is " +
                 network.fractures()[openings.unresolved[0]].place +
                 ". More Mesh/Cells resolve them.");
      if (openings.overlap_fraction > 0)
        log.warn("The faces overlap on " + rounded(100 * openings.overlap_fraction) +
                 "% of the fractures (overlap_fraction), since contact is not modelled. A "
                 "Fractures/Normal stiffness limits how far.");
      const auto n_doubtful =
          std::count_if(tips.begin(), tips.end(), [](const auto &tip) { return !tip.is_reliable; });
      if (!tips.empty())
        log.say("Stress intensity factors: " + std::to_string(tips.size()) +
                ", of which the mesh is too coarse for " + std::to_string(n_doubtful));
    }
  } // namespace

  template <int dim>
  void check_memory(const Case<dim> &setup, MPI_Comm communicator)
  {
    const double n = double(dim) * setup.grid.nodes().size();
    const bool factorises =
        setup.solver.method == Method::direct || setup.compare_with_fine_solution;
    const double section =
        n / (1 + *std::max_element(setup.grid.n_cells.begin(), setup.grid.n_cells.end()));
    const double factor = factorises && dim == 3 ? 40 * section * section : 0;
    const double needed = (dim == 2 ? (factorises ? 800 : 450) : 1800) * n + factor;
    if (const double limit = memory_limit(communicator); needed > limit)
      throw InputError(
          "Mesh/Cells: these cells need at least " + rounded(needed / 1e9) +
          " GB of memory, and there are " + rounded(limit / 1e9) + " GB. Use fewer cells" +
          (factorises ? ", Method = cg without the fine solution," : "") + " or more machines.");
  }

  template <int dim>
  Solution<dim> solve(const Case<dim> &setup, LinearSystem<dim> &system, Log &log)
  {
    const SpaceData<dim> &space = system.data().space;
    Solution<dim> solution{la::Vector(system.right_hand_side(setup.loads)),
                           la::Vector(space.owned_map)};
    const bool is_direct = setup.solver.method == Method::direct;
    std::optional<ErrorMeasure<dim>> error;
    if (setup.compare_with_fine_solution && !is_direct)
      error.emplace(solve_fine_system(system, solution.f, log));

    log.begin("solver_setup", is_direct ? "factorising" : "building the basis functions");
    log.transfer("assembly", "solver_setup", system.seconds_for_local_matrices());
    const Solver solver(system.matrix(), is_direct ? Wirebasket() : system.take_wirebasket(),
                        setup.solver);
    solution.n_coarse_unknowns = solver.n_coarse_unknowns();
    if (!is_direct)
      log.say("Coarse unknowns: " + std::to_string(solution.n_coarse_unknowns));
    iterate(solver, error, solution, log);
    log_report(setup.solver, solution.report, log);

    log.begin("output", "writing");
    if (setup.compare_with_fine_solution)
    {
      solution.errors = error ? (*error)(solution.d) : ErrorNorms<dim>();
      log.say("Against the fine solution: " + rounded(solution.errors->relative_l2) + " in L2, " +
              rounded(solution.errors->relative_energy) + " in energy");
    }
    if (!is_direct)
      keep_basis_functions(setup, space.mesh.mesh(), solver, solution);
    else if (!setup.output.basis_functions.empty())
      log.warn("Output/Basis functions: the method direct has none.");
    if (!is_direct && setup.output.export_system)
      solution.prolongation = la::Matrix::view(solver.prolongation()).copy();
    return solution;
  }

  template <int dim>
  StepResults<dim> analyse(const Case<dim> &setup, const LinearSystem<dim> &system,
                           Solution<dim> solution, Log &log)
  {
    log.begin("analysis", "computing openings and stress intensity factors");
    Displacement<dim> displacement(system, setup.loads, solution.d);
    StepResults<dim> step{system, std::move(solution), std::move(displacement)};
    step.strain_energy = step.displacement.strain_energy();
    step.openings = compute_openings(step.displacement);
    step.tips = compute_stress_intensity(step.displacement);
    step.reactions = step.displacement.reactions();
    step.probes = step.displacement.at(setup.output.probes);
    log.say("Strain energy: " + rounded(step.strain_energy, 6));
    warn_of_limits(system.data().space.network(), step.openings, step.tips, log);
    return step;
  }

#define INSTANTIATE(dim)                                                                           \
  template void check_memory(const Case<dim> &, MPI_Comm);                                         \
  template Solution<dim> solve(const Case<dim> &, LinearSystem<dim> &, Log &);                     \
  template StepResults<dim> analyse(const Case<dim> &, const LinearSystem<dim> &, Solution<dim>,   \
                                    Log &);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
