#pragma once

#include <msxfem/geometry/fracture.h>

#include <cstdint>
#include <optional>
#include <vector>

namespace msxfem
{
  /// A family of straight traces (2D) or discs (3D) with like directions. Angles are in degrees.
  struct FractureSet
  {
    /// The number of fractures. Give this or the density.
    std::size_t count = 0;

    /// The expected length per area (2D) or area per volume (3D), before clipping to the box.
    double density = 0;

    /// In 2D, the mean angle from the x axis, anticlockwise.
    double orientation = 0;

    /// In 3D, the mean angle below the horizontal, and its azimuth, clockwise from the y axis.
    double dip = 90;
    double dip_direction = 0;

    /// The standard deviation about the mean direction: normal in 2D, and Fisher's distribution
    /// with kappa = 1 / spread^2 (in radians) in 3D. Without it, all directions are equally likely.
    std::optional<double> spread = {};

    /// Lengths or diameters have the probability density l^-exponent between these bounds.
    double min_length = 1;
    double max_length = 1;
    double exponent = 2;
  };

  /// Fractures with centres spread evenly over a box. They may reach out of it.
  ///
  /// A seed gives the same network with every standard library. Each set has its own random
  /// numbers, so changing one set leaves the others, and raising its count only adds to it.
  /// Throws InputError for a set that is not valid, and for over a million fractures.
  template <int dim>
  std::vector<Fracture<dim>>
  random_network(const dealii::Point<dim> &lower, const dealii::Point<dim> &upper,
                 const std::vector<FractureSet> &sets, std::uint64_t seed);

  /// How many of those belong to a valid set. The sets follow each other in their order.
  template <int dim>
  std::size_t n_fractures_in_set(const dealii::Point<dim> &lower, const dealii::Point<dim> &upper,
                                 const FractureSet &set);
} // namespace msxfem
