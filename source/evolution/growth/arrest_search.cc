#include "evolution/growth/arrest_search.h"

namespace msxfem
{
  namespace
  {
    // In cells. Increments are often whole or half cells, so these are not, or roundoff would
    // decide.

    /// The longest stretch that is taken without a look at the intensity.
    constexpr double longest_stage = 4.1;

    /// A tip may come to rest this far beyond the last place where it was seen to go on.
    constexpr double arrest_bracket = 0.77;

    /// No move is shortened to less.
    constexpr double shortest_move = 0.26;
  } // namespace

  ArrestSearch::ArrestSearch(const Increments &increments, const FractureNetwork<2> &network,
                             GrowthPlan &plan)
      : increments(increments), cell(std::sqrt(network.grid().cell_volume()))
  {
    const GrownTraces whole = extend_traces(network, plan.advances());
    for (std::size_t i = 0; i < plan.moves.size(); ++i)
    {
      GrowthPlan::Move &move = plan.moves[i];
      Course &course = courses.emplace_back(Course{{move.length}});
      course.excess = move.kink.intensity -
                      increments.resistance(move.tip.point + 1e-4 * cell * move.kink.direction);
      course.ends_at_barrier = move.is_at_barrier;

      double way = move.length;
      if (whole.segments[i].is_joined)
      {
        way = std::min(way, whole.segments[i].end.distance(move.tip.point));
        const Increments::Track track = increments.track_at(move.tip.point);
        if ((!track.has_grown || track.slope < 0) && way > 1.01 * cell)
          course.stages.push_back(way = std::max(way - cell, shortest_move * cell));
      }
      const int n_stages = std::ceil(way / (longest_stage * cell));
      for (int stage = n_stages - 1; stage > 0; --stage)
        course.stages.push_back(way * stage / n_stages);
      take_next_stage(move, course);
    }
  }

  void ArrestSearch::take_next_stage(GrowthPlan::Move &move, Course &course)
  {
    move.length = course.stages.back();
    course.stages.pop_back();
    move.is_at_barrier = course.ends_at_barrier && course.stages.empty();
  }

  bool ArrestSearch::revise(GrowthPlan &plan, const GrownTraces &grown,
                            const Increments::Tips &after)
  {
    const auto ends = increments.tips_at_ends(grown, after);
    bool is_changed = false;
    for (std::size_t i = 0; i < ends.size(); ++i)
    {
      GrowthPlan::Move &move = plan.moves[i];
      Course &course = courses[i];
      if (const auto &tip = ends[i])
      {
        // A move may end on the edge of a tough layer, or just inside it.
        const double way = move.length - 0.01 * cell;
        const double resistance = increments.resistance(move.tip.point + way * move.kink.direction);
        const double excess = tip->factors[0] - resistance;
        if (excess < 0)
        {
          // K_I often drops at once and then levels off, so a straight line between its two values
          // is believed only if it ends near the resistance.
          const double gap = move.length - course.cleared;
          const double share = course.excess / (course.excess - excess);
          const bool is_near = -excess < 0.05 * resistance;
          const bool is_at_rest = greatest_hoop_stress(*tip).intensity < resistance;
          const bool is_found = gap <= 1.01 * shortest_move * cell ||
                                (gap <= arrest_bracket * cell && (is_at_rest || is_near)) ||
                                ((1 - share) * gap <= shortest_move * cell && is_near);
          course.stages.clear();
          if (!is_found)
            shorten(move, course, share);
          is_changed |= !is_found;
        }
        else if (!course.stages.empty())
          std::tie(course.cleared, course.excess) = std::pair(move.length, excess);
      }
      if (!course.stages.empty())
      {
        take_next_stage(move, course);
        is_changed = true;
      }
    }
    return is_changed;
  }

  void ArrestSearch::shorten(GrowthPlan::Move &move, Course &course, double share) const
  {
    // Along a sharp kink, K_I changes with the square root of the length.
    if (course.cleared == 0)
      share = std::pow(share, 1 + std::abs(std::sin(move.kink.angle)));
    const double gap = move.length - course.cleared;
    const double longest = course.n_shortenings++ == 0 ? gap - shortest_move * cell : gap / 2;
    move.length = course.cleared + std::max(std::min(share * gap, longest), shortest_move * cell);
    move.is_at_barrier = false;
    if (course.cleared == 0)
      increments.aim(move, 0);
  }
} // namespace msxfem
