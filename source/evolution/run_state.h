#pragma once

#include "evolution/growth/increments.h"
#include "evolution/upscaling/load_cases.h"

#include <msxfem/growth/growth_record.h>

namespace msxfem
{
  /// How far a run has come. With the memory of the faces, this is all that a checkpoint keeps.
  template <int dim>
  struct RunState
  {
    /// A fracture that jumped to its next equilibrium.
    struct Runaway
    {
      unsigned int load_step;
      int fracture;
    };

    /// The load steps, or load cases, that are done.
    unsigned int load_step = 0;

    /// Sums over the run.
    unsigned int iterations = 0;
    unsigned int newton_steps = 0;

    std::vector<Runaway> runaways;
    GrowthRecord growth;
    std::vector<Increments::Track> tracks;
    std::vector<typename LoadCases<dim>::Means> load_cases;
  };
} // namespace msxfem
