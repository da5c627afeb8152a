#include "simulation/growth_report.h"

#include "io/output/contact_log.h"
#include "io/output/number_text.h"

namespace msxfem
{
  namespace
  {
    /// If more of the grown length hangs on the mesh, the run warns.
    constexpr double tolerable_share = 0.25;

    /// What went by unreliable factors, and half a cell for each place where a tip came to rest or
    /// broke a bridge.
    double uncertain_length(const GrowthState &state, const bool is_at_rest,
                            const Increments &increments, const Grid<2> &grid)
    {
      const double half_cell = std::sqrt(grid.cell_volume()) / 2;
      double sum = 0;
      for (const GrowthState::Segment &segment : state.segments)
        if (!segment.is_reliable)
          sum += segment.start.distance(segment.end);
        else if (segment.is_joined)
          sum += half_cell;
      for (const Increments::Track &track : increments.tracks)
        sum += is_at_rest && track.has_grown ? half_cell : 0;
      return std::min(sum, state.length_since(0));
    }
  } // namespace

  void report_growth(const GrowthState &state, const GrowthEnding ending,
                     const Increments &increments, const Grid<2> &grid, RunOutput<2> &output,
                     Log &log)
  {
    const std::string name = std::array{"arrested", "limit", "broken", "failed"}[int(ending)];
    const double per_step = 1. / std::max(state.n_steps, 1U);
    const double length = state.length_since(0);
    const double uncertain =
        uncertain_length(state, ending == GrowthEnding::arrested, increments, grid);
    output.add_to_summary("growth",
                          Json::object({{"steps", state.n_steps},
                                        {"length", length},
                                        {"stopped", name},
                                        {"rebuilt_fraction", per_step * state.rebuilt_fractions},
                                        {"advances", state.segments.size()},
                                        {"unreliable", state.n_unreliable()},
                                        {"increment", increments.increment()},
                                        {"time", state.time},
                                        {"seconds_per_step", per_step * state.seconds_in_steps},
                                        {"uncertain_length", uncertain}}));
    log.say("Growth: " + name + " after " + std::to_string(state.n_steps) + " steps, which added " +
            rounded(length) + ". Of " + std::to_string(state.segments.size()) + " advances, " +
            std::to_string(state.n_unreliable()) +
            " went by factors for which the mesh is too coarse.");
    if (uncertain > tolerable_share * length)
      log.warn("The grown length may not have settled: " + percent(uncertain / length) +
               " of it grew where the mesh is too coarse for the stress intensity factors, or lies "
               "within half a cell of where a tip stopped. Run it again with twice the Mesh/Cells, "
               "and compare.");
    if (ending == GrowthEnding::limit)
      log.say("Tips would grow on. Run it again with more Growth/Max steps, and it goes on from "
              "here.");
  }
} // namespace msxfem
