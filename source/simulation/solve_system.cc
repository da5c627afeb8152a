#include "simulation/solve_system.h"

#include "base/mpi.h"
#include "io/input/parameters/key_table.h"
#include "io/input/parameters/parameters.h"
#include "io/input/system/system_files.h"
#include "io/output/folder/earlier_results.h"
#include "io/output/log/progress.h"
#include "io/output/summary.h"
#include "io/output/tables/system_export.h"

namespace msxfem
{
  namespace
  {
    /// Refuses the keys that describe a model, since a system has none.
    input::Parameters read_keys(const std::vector<std::string> &overrides)
    {
      input::Parameters parameters;
      input::KeyTable table;
      parameters.declare(table);
      for (const std::string &text : overrides)
      {
        const input::Assignment assignment = input::parse_override(text, table.paths());
        const std::string &key = assignment.key;
        if ((key != "Output/Directory" && !input::starts_with(key, "Solver/")) ||
            key == "Solver/Assembly" || key == "Solver/Compare with fine solution")
          input::refuse(assignment.place, key + " has no meaning with --system. Leave it out.");
        table.set(assignment);
      }
      if (parameters.output.directory.empty())
        input::refuse(parameters.output.directory.place, "this key has no value. Name a folder.");
      return parameters;
    }

    UnknownCounts count_kinds(const std::vector<UnknownLabel> &unknowns, MPI_Comm communicator)
    {
      std::vector<double> counts(3);
      for (const UnknownLabel &label : unknowns)
        ++counts[int(label.kind)];
      mpi::sum(counts, communicator);
      return {std::llround(counts[0]), std::llround(counts[1]), std::llround(counts[2])};
    }

    bool solve_files(const std::string &directory, const input::Parameters &keys,
                     MPI_Comm communicator, Log &log)
    {
      MultiscalePreconditioner::AdditionalData data;
      data.settings = keys.solver.settings;

      log.begin("input", "reading the system");
      input::SystemRows rows;
      input::Warnings warnings;
      mpi::share_errors(communicator,
                        [&]
                        {
                          rows = input::read_system(directory, mpi::rank(communicator),
                                                    mpi::size(communicator), warnings);
                        });
      for (const std::string &warning : warnings)
        log.warn(warning);
      data.coarsening_ratio = input::read_coarsening_ratio(keys.solver.coarsening_ratio, rows.dim);
      ResultFolder folder(keys.output.directory.text, communicator);
      data.unknowns = std::move(rows.unknowns);
      const la::Map map = la::Map::contiguous(data.unknowns.size(), communicator);
      auto matrix = std::exchange(rows.matrix, {}).to_matrix(map, map);
      const la::Vector f = la::Vector::view(map, rows.load.data());
      const UnknownCounts counts = count_kinds(data.unknowns, communicator);
      log_unknowns(counts, mpi::size(communicator), log);

      log.begin("solver_setup", "setting the solver up");
      MultiscalePreconditioner solver;
      try
      {
        solver.initialize(matrix, data);
      }
      catch (const InputError &error)
      {
        input::refuse(directory, error.what());
      }
      matrix = {};
      if (data.settings.method != Method::direct)
        log.say("Coarse unknowns: " + std::to_string(solver.n_coarse_unknowns()));

      log.begin("solver_iterations", "solving");
      History history;
      la::Vector d(map);
      const auto monitor = [&](const unsigned int iteration, const double residual)
      { history.add(iteration, residual, log); };
      const SolverReport report = solver.solve(f, d, monitor);
      log_report(data.settings, report, log);

      log.begin("output", "writing");
      write_vector(d, folder, "d.mtx");
      history.write(report, folder);
      Summary summary;
      summary.add_unknowns(counts, solver.n_coarse_unknowns());
      summary.add_solver(data.settings, report);
      outdate_pictures(folder);
      // Beside the system lie the results of the case that it came from.
      if (std::error_code error;
          mpi::max(!std::filesystem::equivalent(directory, keys.output.directory.text, error),
                   communicator) > 0)
      {
        outdate_tables_and_fields(folder);
        outdate_fracture_table(folder);
        outdate_system(folder);
        remove_earlier_series(keys.output.directory.text, communicator);
      }
      summary.write(log, folder);
      folder.commit();
      log.say("Results are in " + keys.output.directory.text);
      return report.converged;
    }
  } // namespace

  bool solve_system(const std::string &directory, const std::vector<std::string> &overrides,
                    MPI_Comm communicator, std::ostream &out, std::ostream &errors)
  {
    Log log(out, errors, communicator);
    const input::Parameters keys = read_keys(overrides);
    try
    {
      return solve_files(directory, keys, communicator, log);
    }
    catch (const std::bad_alloc &)
    {
      throw std::runtime_error(std::string("Out of memory. Use ") +
                               (keys.solver.settings.method == Method::direct
                                    ? "Solver/Method = cg"
                                    : "a smaller Solver/Coarsening ratio") +
                               ", or more memory or machines.");
    }
  }
} // namespace msxfem
