#pragma once

#include "geometry/grid_walk.h"
#include "geometry/surface.h"

namespace msxfem
{
  /// Finds which parts of a surface's boundary are free: on no other surface, and on no side.
  class FrontFinder
  {
  public:
    /// `owners` has the number of each facet's surface. Of two copies, the lower one counts.
    FrontFinder(const Grid<3> &grid, const std::vector<FractureFacet<3>> &facets,
                const std::vector<int> &owners);

    /// It has no segments if no part is free.
    Front<3> front(const Surface &surface, int number,
                   const std::vector<Fracture<3>> &polygons) const;

    /// A stretch of an edge that lies on a facet, measured from the edge's end `a`.
    struct Cover
    {
      double begin;
      double end;
      int facet;
      /// Whether the facet only leaves the edge at a sharp angle, and the notch is this surface's.
      bool is_notch = false;
    };

    /// Where other surfaces cover an edge of this one.
    std::vector<Cover> covers(const Front<3>::Segment &edge, int number) const;

  private:
    void add_flat_outline(const std::vector<Front<3>::Segment> &loop, Front<3> &front) const;
    void add_free_parts(const Front<3>::Segment &edge, int number, Front<3> &front) const;

    Grid<3> grid;
    double tolerance;
    const std::vector<FractureFacet<3>> &facets;
    const std::vector<int> &owners;
    Bins<3> bins;
  };

  /// Directed against the boundary, which makes the front's frame right-handed.
  Front<3>::Segment front_segment(const dealii::Point<3> &from, const dealii::Point<3> &to,
                                  const dealii::Tensor<1, 3> &normal, int fracture);

  /// Whether all its points lie in the plane of one side of the box.
  bool lies_in_side(const Grid<3> &grid, const Facet<3> &facet);
} // namespace msxfem
