#include "io/output/summary.h"

#include "base/memory.h"
#include "base/mpi.h"
#include "io/names.h"

namespace msxfem
{
  Summary::Summary()
  {
    add("format", 1);
    add("version", MSXFEM_VERSION);
  }

  void Summary::add_unknowns(const UnknownCounts &counts, const int n_coarse)
  {
    add("unknowns", Json::object({{"standard", counts.standard},
                                  {"jump", counts.jump},
                                  {"tip", counts.tip},
                                  {"total", counts.total()},
                                  {"coarse", n_coarse}}));
  }

  void Summary::add_solver(const SolverSettings &settings, const SolverReport &report,
                           const unsigned int newton_steps,
                           const std::optional<double> error_estimate)
  {
    Json::Members solver = {{"method", method_names[int(settings.method)]},
                            {"converged", report.converged},
                            {"iterations", report.iterations},
                            {"residual", report.residual}};
    if (settings.method != Method::direct)
      solver.emplace_back("coarse_space", coarse_space_names[int(settings.coarse_space)]);
    solver.emplace_back("nonlinear_iterations", newton_steps);
    if (error_estimate)
      solver.emplace_back("error_estimate", *error_estimate);
    add("solver", Json::object(solver));
  }

  void Summary::write(Log &log, ResultFolder &folder)
  {
    add("warnings", Json::array({log.warnings.begin(), log.warnings.end()}, true));
    const auto seconds = log.finish();
    add("seconds", Json::object({seconds.begin(), seconds.end()}, true));
    const double megabytes = peak_memory(folder.communicator) / 1e6;
    add("ranks", mpi::size(folder.communicator));
    add("peak_memory_mb", megabytes);
    log.say("  peak memory " + std::to_string(std::lround(megabytes)) + " MB");
    if (mpi::rank(folder.communicator) == 0)
      folder.write("summary.json",
                   [&](std::ostream &out) { out << Json::object(members, true).text << '\n'; });
  }
} // namespace msxfem
