#pragma once

#include <msxfem/geometry/fracture_network.h>

namespace msxfem
{
  /// A straight step of a tip.
  struct Advance
  {
    /// As in StressIntensity.
    int fracture = 0;
    dealii::Point<2> tip;

    dealii::Tensor<1, 2> step;

    /// Whether it goes on to a fracture, tip or side that it comes within half a cell of. The mesh
    /// cannot resolve so thin a bridge of rock.
    bool breaks_bridges = true;
  };

  struct GrownTraces
  {
    struct Segment
    {
      dealii::Point<2> end;

      /// Whether it has run into something, so that no tip is left.
      bool is_joined = false;
    };

    /// All of the network's, in their places.
    std::vector<Fracture<2>> fractures;

    /// For each advance.
    std::vector<Segment> segments;
  };

  /// Moves all tips at once. One that reaches a trace, old or new, a wall or a side ends there, and
  /// tips that meet join. The order of the advances does not matter. Throws InputError for a point
  /// that is not on its fracture, and for a step below a fiftieth of a cell.
  GrownTraces extend_traces(const FractureNetwork<2> &network,
                            const std::vector<Advance> &advances);
} // namespace msxfem
