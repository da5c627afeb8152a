#pragma once

#include "io/output/folder/result_folder.h"
#include "io/output/json.h"
#include "io/output/log/log.h"

#include <msxfem/solver/solver.h>
#include <msxfem/xfem/enriched_space.h>

#include <optional>

namespace msxfem
{
  /// summary.json, put together part by part.
  class Summary
  {
  public:
    Summary();

    void add(const std::string &name, Json value) { members.emplace_back(name, std::move(value)); }
    void add_unknowns(const UnknownCounts &counts, int n_coarse);
    void add_solver(const SolverSettings &settings, const SolverReport &report,
                    unsigned int newton_steps = 0, std::optional<double> error_estimate = {});

    /// Adds the log's warnings and times and the peak memory, and writes the file. Collective.
    void write(Log &log, ResultFolder &folder);

  private:
    Json::Members members;
  };
} // namespace msxfem
