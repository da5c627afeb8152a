#pragma once

#include <msxfem/growth/extend_traces.h>
#include <msxfem/growth/kink.h>
#include <msxfem/growth/settings.h>

namespace msxfem
{
  /// One step of growth.
  struct GrowthPlan
  {
    struct Move
    {
      StressIntensity<2> tip;
      Kink kink;

      /// The intensity over the toughness.
      double loading;

      double length;
      bool is_at_barrier = false;
      double t_stress = 0;
    };

    std::vector<Move> moves;

    /// Of subcritical growth: the time that it takes, and how far the fastest tip gets in that
    /// time. Tips at the toughness take none.
    double duration = 0;
    double lead = 0;

    /// How often it was shortened to fit the time that is left.
    int n_fittings = 0;

    /// Tips that move too little to be worth cutting, with what they have saved up.
    std::vector<Move> waiting = {};

    std::vector<Advance> advances() const;
  };

  /// Decides which tips move, where to and how far. All ranks decide alike.
  class Increments
  {
  public:
    using Tips = std::vector<StressIntensity<2>>;

    /// What is remembered of a tip.
    struct Track
    {
      dealii::Point<2> point;

      /// Of its intensity, along its last segment.
      double slope = 0;

      /// Subcritical growth that is not cut yet.
      double saved = 0;

      bool has_grown = false;
    };

    /// Throws InputError for an increment that the mesh cannot cut.
    Increments(GrowthSettings<2> settings, const Grid<2> &grid);

    /// Collective.
    GrowthPlan plan(const Displacement<2> &displacement, const Tips &tips, double time_left) const;

    /// Given the tips after a subcritical step, shortens it if it went past the time that was left.
    /// Returns whether it did.
    bool fit_to_time(GrowthPlan &plan, const GrownTraces &grown, const Tips &after,
                     double time_left) const;

    /// Gives a move the direction that suits its length, and ends it where the intensity, with this
    /// slope, falls below the resistance.
    void aim(GrowthPlan::Move &move, double slope) const;

    /// For each segment: the tip at its end, if one is left.
    std::vector<std::optional<StressIntensity<2>>> tips_at_ends(const GrownTraces &grown,
                                                                const Tips &after) const;

    /// Takes a step as done, and returns the time that it took.
    double accept(const GrowthPlan &plan, const GrownTraces &grown, const Tips &after);

    /// The least intensity at which a tip moves.
    double resistance(const dealii::Point<2> &point) const;

    double increment() const { return settings.increment; }

    Track track_at(const dealii::Point<2> &point) const;

    /// Sorted by x.
    std::vector<Track> tracks;

  private:
    using Move = GrowthPlan::Move;

    /// Outside the box, that of the nearest point in it.
    double toughness(const dealii::Point<2> &point) const;

    void share_critical(GrowthPlan &plan, double most) const;
    void share_subcritical(GrowthPlan &plan, double most, double time_left) const;

    void steer(Move &move) const;
    void stop_at_arrest(Move &move, double slope) const;

    /// For each move: the slope that its intensity had, if a tip is left.
    std::vector<std::optional<double>> slopes(const GrowthPlan &plan, const GrownTraces &grown,
                                              const Tips &after) const;

    /// Of a subcritical step: the logarithm of the factor by which its fastest tip sped up.
    double speed_up(const GrowthPlan &plan, const std::vector<std::optional<double>> &slopes) const;

    GrowthSettings<2> settings;
    Grid<2> grid;
    double tolerance;

    /// No segment is shorter than the first, and few are shorter than the second.
    double least_length;
    double short_length;
  };
} // namespace msxfem
