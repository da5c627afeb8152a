#pragma once

#include <msxfem/geometry/fracture.h>

#include <algorithm>

namespace msxfem
{
  /// How the fractures of a run have grown so far.
  struct GrowthRecord
  {
    /// What one tip added in one step, in the user's coordinates.
    struct Segment
    {
      unsigned int step;
      int fracture;
      dealii::Point<2> start;
      dealii::Point<2> end;
      double intensity;

      /// The intensity over the toughness.
      double loading;
      bool is_reliable;

      /// Whether it ended on a trace, a wall or a side.
      bool is_joined;
    };

    /// With all the segments, also those that broke the body.
    std::vector<Fracture<2>> fractures;
    std::vector<Segment> segments = {};
    unsigned int n_steps = 0;

    /// Of subcritical growth: since the start, and since that of the load step.
    double time = 0;
    double time_in_load_step = 0;

    /// Sums over the steps: the share of the coarse cells that was set up again, and the wall time.
    double rebuilt_fractions = 0;
    double seconds_in_steps = 0;

    /// Of the last step. Zero if that was a load step.
    std::size_t n_moved_tips = 0;
    double rebuilt_fraction = 0;

    /// How far the most loaded tip advances in a step.
    double increment = 0;

    /// At the end of the run: the length that the mesh may have decided.
    double uncertain_length = 0;

    /// Of the segments of this step and later ones.
    double length_since(const unsigned int step) const
    {
      double sum = 0;
      for (auto segment = segments.rbegin(); segment != segments.rend() && segment->step >= step;
           ++segment)
        sum += segment->start.distance(segment->end);
      return sum;
    }

    /// Among the last `n` segments.
    std::size_t n_unreliable(const std::size_t n) const
    {
      return std::count_if(segments.end() - n, segments.end(),
                           [](const Segment &segment) { return !segment.is_reliable; });
    }
  };
} // namespace msxfem
