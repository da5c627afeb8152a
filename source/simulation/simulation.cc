#include "base/memory.h"
#include "base/mpi.h"
#include "io/output/fields.h"
#include "io/output/fracture_results.h"
#include "io/output/number_text.h"
#include "io/output/progress.h"
#include "io/output/summary.h"
#include "io/output/system_export.h"

#include <msxfem/base/input_error.h>
#include <msxfem/simulation.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// Refuses a mesh whose matrix and solver could not fit even without fractures.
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
    void write_basis_functions(const Case<dim> &setup, const TwoLevelMesh<dim> &mesh,
                               const LinearSystem<dim> &system, const Solver &solver,
                               ResultFolder &folder)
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
          write_fields(Displacement<dim>(system, solver.basis_function(lines, c)), support, folder,
                       "basis_" + std::to_string(count) + "_" + "xyz"[c]);
      }
    }

    /// Solves, and writes what needs the solver, whose memory is free again afterwards.
    template <int dim>
    SolverReport solve(const Case<dim> &setup, const EnrichedSpace<dim> &space,
                       LinearSystem<dim> &system, const Epetra_Vector &f, Epetra_Vector &d,
                       Log &log, Summary &summary, ResultFolder &folder)
    {
      const bool is_direct = setup.solver.method == Method::direct;
      std::optional<ErrorMeasure<dim>> error;
      if (setup.compare_with_fine_solution && !is_direct)
      {
        log.begin("comparison", "solving the fine system to compare with");
        SolverSettings exact{Method::direct};
        exact.tolerance = 1e-13;
        Solver(system.matrix(), {}, exact).solve(f, d);
        error.emplace(system, d);
      }

      log.begin("solver_setup", is_direct ? "factorising" : "building the basis functions");
      log.transfer("assembly", "solver_setup", system.seconds_for_local_matrices());
      const Solver solver(system.matrix(), is_direct ? Wirebasket() : system.take_wirebasket(),
                          setup.solver);
      if (!is_direct)
        log.say("Coarse unknowns: " + std::to_string(solver.n_coarse_unknowns()));

      log.begin("solver_iterations", "solving");
      History history;
      double seconds_comparing = 0;
      const auto monitor =
          [&](const unsigned int iteration, const double residual, const auto &iterate)
      {
        history.add(iteration, residual, log);
        const Stopwatch watch;
        if (error)
          history.add_errors((*error)(iterate()));
        seconds_comparing += watch.elapsed();
      };
      const SolverReport report = solver.solve(f, d, monitor);
      if (error)
        log.transfer("solver_iterations", "comparison", seconds_comparing);
      log_report(setup.solver, report, log);

      log.begin("output", "writing");
      summary.add_unknowns(space.n_unknowns(), solver.n_coarse_unknowns());
      summary.add_solver(setup.solver, report);
      if (setup.compare_with_fine_solution)
      {
        const ErrorNorms<dim> norms = error ? (*error)(d) : ErrorNorms<dim>();
        summary.add_errors(norms);
        log.say("Against the fine solution: " + rounded(norms.relative_l2) + " in L2, " +
                rounded(norms.relative_energy) + " in energy");
      }
      history.write(report, folder);
      if (!is_direct)
        write_basis_functions(setup, space.mesh(), system, solver, folder);
      else if (!setup.output.basis_functions.empty())
        log.warn("Output/Basis functions: the method direct has none.");
      if (setup.output.export_system)
      {
        write_matrix(system.matrix(), folder, "K.mtx");
        write_vector(f, folder, "f.mtx");
        write_vector(d, folder, "d.mtx");
        write_unknowns(system, folder);
        if (!is_direct)
          write_matrix(solver.prolongation(), folder, "P.mtx");
        folder.outdate("P\\.mtx", "K.mtx");
      }
      return report;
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

    template <int dim>
    void analyse(const Case<dim> &setup, const FractureNetwork<dim> &network,
                 const LinearSystem<dim> &system, const Epetra_Vector &d, Log &log,
                 Summary &summary, ResultFolder &folder)
    {
      log.begin("analysis", "computing openings and stress intensity factors");
      const Displacement<dim> displacement(system, setup.loads, d);
      const double energy = displacement.strain_energy();
      const Openings<dim> openings = compute_openings(displacement);
      const std::vector<StressIntensity<dim>> tips = compute_stress_intensity(displacement);
      log.say("Strain energy: " + rounded(energy, 6));
      warn_of_limits(network, openings, tips, log);
      summary.add_fractures(network, system.n_free_blocks(), openings);
      summary.add("strain_energy", energy);
      summary.add_reactions(displacement);
      summary.add_probes(setup.output.probes, displacement.at(setup.output.probes));
      summary.add_tips(network, tips);

      log.begin("output", "writing");
      write_opening_table(network, openings, folder);
      write_tip_table(network, tips, folder);
      if (setup.output.write_fields)
      {
        write_fracture_surfaces(openings, folder);
        write_fields(displacement, setup.grid.cells(), folder, "solution");
      }
    }
  } // namespace

  template <int dim>
  bool simulate(const Case<dim> &setup, MPI_Comm communicator, std::ostream &out,
                std::ostream &errors)
  {
    Log log(out, errors, communicator);
    for (const std::string &warning : setup.warnings)
      log.warn(warning);
    check_memory(setup, communicator);
    ResultFolder folder(setup.output.directory, communicator);

    log.begin("geometry", "cutting the mesh");
    const FractureNetwork<dim> network(setup.grid, setup.fractures);
    const TwoLevelMesh<dim> mesh(network, setup.coarsening_ratio, communicator);
    const EnrichedSpace<dim> space(mesh, setup.tip_radius);
    log.say("Fractures: " + std::to_string(network.n_in_box()) + " in the box");
    log_unknowns(space.n_unknowns(), mpi::size(communicator), log);

    log.begin("assembly", "assembling");
    LinearSystem<dim> system(
        space, setup.body, {setup.assemble_with_fe_values, setup.solver.method != Method::direct});
    const Epetra_Vector f = system.right_hand_side(setup.loads);
    if (system.n_free_blocks() > 0)
      log.say("Free blocks: " + std::to_string(system.n_free_blocks()));

    Summary summary;
    Epetra_Vector d(space.map());
    const SolverReport report = solve(setup, space, system, f, d, log, summary, folder);
    analyse(setup, network, system, d, log, summary, folder);

    if (mpi::rank(communicator) == 0 && !setup.resolved_parameters.empty())
      folder.write("resolved.prm", [&](std::ostream &file) { file << setup.resolved_parameters; });
    folder.outdate(R"((solution|fractures|basis_\d+_[xyz])(\.pvtu|(\.\d+)?\.vtu))", "summary.json");
    summary.write(log, folder);
    folder.commit();
    log.say("Results are in " + setup.output.directory);
    return report.converged;
  }

  template bool simulate(const Case<2> &, MPI_Comm, std::ostream &, std::ostream &);
  template bool simulate(const Case<3> &, MPI_Comm, std::ostream &, std::ostream &);
} // namespace msxfem
