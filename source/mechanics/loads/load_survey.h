#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

/// How a load tells where it changes abruptly, so that no layer is too thin to be found. All points
/// are in the user's coordinates, with z = 0 in 2D.
namespace msxfem
{
  /// The convex hull of some corners, without a margin of the width `slack`.
  struct Hull
  {
    std::vector<std::array<double, 3>> corners;
    double slack = 0;
  };

  /// A plane on which a load jumps, or which halves a region where it is far from a polynomial.
  struct Seam
  {
    std::array<double, 3> normal = {};
    std::array<double, 3> point = {};
  };

  /// What is known of a load in a hull. With neither of these it is smooth there.
  struct Survey
  {
    std::optional<Seam> seam;
    bool needs_samples = false;
  };

  using Surveyor = std::function<Survey(const Hull &)>;

  /// A Field that holds one of these is surveyed. Any other is sampled.
  template <typename Function>
  struct Surveyed
  {
    template <typename Point>
    auto operator()(const Point &point) const
    {
      return field(point);
    }

    Function field;
    Surveyor survey;
  };
} // namespace msxfem
