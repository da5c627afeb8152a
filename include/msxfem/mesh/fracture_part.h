#pragma once

#include <deal.II/base/point.h>

#include <cstdint>
#include <tuple>

namespace msxfem
{
  /// Names a flat part of a fracture in one cell. It is the same on any number of ranks, and for as
  /// long as the part keeps its shape, however the fractures grow round it.
  struct FracturePartId
  {
    /// The cell's position in Grid::cells().
    std::int64_t cell = 0;

    /// Its place in FractureNetwork::fractures().
    int fracture = 0;

    /// Tells the parts of that fracture in that cell apart, by where they lie.
    std::uint64_t place = 0;

    bool operator==(const FracturePartId &other) const { return key() == other.key(); }
    bool operator!=(const FracturePartId &other) const { return key() != other.key(); }
    bool operator<(const FracturePartId &other) const { return key() < other.key(); }

  private:
    std::tuple<std::int64_t, int, std::uint64_t> key() const { return {cell, fracture, place}; }
  };

  /// A part that shares an end with another in 2D, or a stretch of an edge in 3D. It may be of
  /// another fracture, and on another rank. Points are local: see Grid::to_user().
  template <int dim>
  struct FractureNeighbour
  {
    FracturePartId id;
    dealii::Point<dim> centroid;

    /// Of what the two share: its middle, and its length, which is 1 in 2D. Both parts have the
    /// same numbers.
    dealii::Point<dim> middle;
    double measure = 0;
  };
} // namespace msxfem
