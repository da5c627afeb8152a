#pragma once

#include "evolution/growth/increments.h"

#include <map>

namespace msxfem
{
  /// Spares the integrals at tips that stay far below their resistance, as most in a network do.
  /// The jump just behind a tip tells roughly, and at a tenth of the cost, how much its factors
  /// have changed since they were last computed.
  class TipScreen
  {
  public:
    /// All tips that may grow, and some others. Collective.
    Increments::Tips candidates(const Displacement<2> &displacement, const Increments &increments);

    /// For new loads.
    void forget() { known.clear(); }

  private:
    struct Known
    {
      double intensity;
      dealii::Tensor<1, 2> estimate;
    };

    /// This rank's tips, by their local points.
    std::map<std::pair<double, double>, Known> known;
  };
} // namespace msxfem
