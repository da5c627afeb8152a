#pragma once

#include <array>
#include <cstdint>

namespace msxfem::input
{
  /// A Gaussian field with mean 0, variance 1 and correlation exp(-(r/L)^2), as a pure function of
  /// position.
  ///
  /// It is white noise on a lattice of spacing L/2, smoothed by a Gaussian kernel. The noise is a
  /// hash of the seed and the lattice point, so nothing is stored and the field has no bounds.
  class RandomField
  {
  public:
    RandomField(int dim, std::uint64_t seed, const std::array<double, 3> &correlation_length);

    double operator()(const std::array<double, 3> &position) const;

  private:
    int dim;
    std::uint64_t seed;
    std::array<double, 3> correlation_length;
  };
} // namespace msxfem::input
