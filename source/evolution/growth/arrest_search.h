#pragma once

#include "evolution/growth/increments.h"

namespace msxfem
{
  /// Keeps a step from carrying a tip past the place where it stops.
  ///
  /// The rock is solved for trial lengths of the moves. A long move is tried in stages, and one
  /// that may fade before it meets something is tried a cell short of that. A segment opens as it
  /// grows, so one whose K_I ends below the resistance went too far, even if its K_II could start
  /// another kink. It is shortened until it holds, or its tip is at rest within a cell of where it
  /// did.
  class ArrestSearch
  {
  public:
    /// Gives the moves their first trial lengths.
    ArrestSearch(const Increments &increments, const FractureNetwork<2> &network, GrowthPlan &plan);

    /// Given the tips after a trial, sets the lengths for the next. Returns whether there is one.
    bool revise(GrowthPlan &plan, const GrownTraces &grown, const Increments::Tips &after);

  private:
    struct Course
    {
      /// The lengths that are still to be tried, the longest first.
      std::vector<double> stages;

      /// The greatest length at which the tip was seen to go on, and its K_I less the
      /// resistance there.
      double cleared = 0;
      double excess = 0;

      int n_shortenings = 0;
      bool ends_at_barrier = false;
    };

    static void take_next_stage(GrowthPlan::Move &move, Course &course);

    /// For a move that went too far. `share` is where K_I meets the resistance if it falls evenly
    /// over the part that is not cleared.
    void shorten(GrowthPlan::Move &move, Course &course, double share) const;

    const Increments &increments;
    double cell;
    std::vector<Course> courses;
  };
} // namespace msxfem
