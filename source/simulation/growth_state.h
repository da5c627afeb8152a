#pragma once

#include "evolution/growth/increments.h"

namespace msxfem
{
  /// How far a run with growth has come.
  struct GrowthState
  {
    /// What one tip added in one step, in the user's coordinates.
    struct Segment
    {
      unsigned int step;
      int fracture;
      dealii::Point<2> start;
      dealii::Point<2> end;
      double intensity;
      double loading;
      bool is_reliable;
      bool is_joined;
    };

    std::vector<Fracture<2>> fractures;
    std::vector<Segment> segments = {};

    unsigned int load_step = 0;
    unsigned int n_steps = 0;

    /// Of subcritical growth: since the start, and since that of the load step.
    double time = 0;
    double time_in_load_step = 0;

    /// Sums over the run.
    unsigned int iterations = 0;
    unsigned int newton_steps = 0;
    double rebuilt_fractions = 0;
    double seconds_in_steps = 0;

    /// Of the segments of this step and later ones.
    double length_since(const unsigned int step) const
    {
      double sum = 0;
      for (auto segment = segments.rbegin(); segment != segments.rend() && segment->step >= step;
           ++segment)
        sum += segment->start.distance(segment->end);
      return sum;
    }

    std::size_t n_unreliable() const
    {
      return std::count_if(segments.begin(), segments.end(),
                           [](const Segment &segment) { return !segment.is_reliable; });
    }
  };
} // namespace msxfem
