#pragma once

#include <msxfem/analysis/displacement.h>

namespace msxfem
{
  /// How the faces of a fracture have moved at one point.
  template <int dim>
  struct Opening
  {
    /// In the user's coordinates.
    dealii::Point<dim> point;

    /// Negative where the faces overlap.
    double opening = 0;

    /// How the face that the normal points to has slid along the other.
    dealii::Tensor<1, dim> slip;
  };

  /// The part of a fracture in one cell, or less.
  template <int dim>
  struct FracturePatch
  {
    /// Its place in FractureNetwork::fractures().
    int fracture = 0;

    /// Length or area.
    double measure = 0;

    /// In 2D, the distance along the trace from its first point.
    double distance = 0;
    dealii::Tensor<1, dim> normal;
    Opening<dim> middle;
    std::vector<Opening<dim>> corners;
  };

  template <int dim>
  struct Openings
  {
    /// Those of this rank.
    std::vector<FracturePatch<dim>> patches;

    /// The share of the fractures' length or area on which the faces overlap.
    double overlap_fraction = 0;

    /// The fractures in the box that are too small for the mesh: those that cannot open, and lone
    /// ones smaller than a cell.
    std::vector<int> unresolved;
  };

  /// Collective.
  template <int dim>
  Openings<dim> compute_openings(const Displacement<dim> &displacement);
} // namespace msxfem
