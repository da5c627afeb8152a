#pragma once

#include "io/output/run_output.h"
#include "simulation/growth_state.h"

namespace msxfem
{
  enum class GrowthEnding
  {
    arrested,
    limit,
    broken,
    failed
  };

  /// Tells the summary and the log how the growth went, and warns if the mesh decided much of it.
  void report_growth(const GrowthState &state, GrowthEnding ending, const Increments &increments,
                     const Grid<2> &grid, RunOutput<2> &output, Log &log);
} // namespace msxfem
