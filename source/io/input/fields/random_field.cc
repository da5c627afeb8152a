#include "io/input/fields/random_field.h"

#include <algorithm>
#include <cmath>

namespace msxfem::input
{
  namespace
  {
    /// The kernel reaches this many lattice points to each side.
    constexpr int reach = 3;
    constexpr unsigned int n_quantile_bits = 12;
    using Quantiles = std::array<double, 1U << n_quantile_bits>;

    /// One step of SplitMix64.
    std::uint64_t mix(std::uint64_t bits)
    {
      bits += 0x9E3779B97F4A7C15U;
      bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
      bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
      return bits ^ (bits >> 31U);
    }

    /// Equally likely values of the standard normal distribution, which turn a hash into noise
    /// at the cost of one look-up.
    Quantiles normal_quantiles()
    {
      Quantiles quantiles;
      double variance = 0;
      for (std::size_t i = 0; i < quantiles.size(); ++i)
      {
        const double probability = (i + 0.5) / quantiles.size();
        double x = 0;
        for (double step = 2; step > 1e-12; step /= 2)
          x += 0.5 * std::erfc(-x / std::sqrt(2.)) < probability ? step : -step;
        quantiles[i] = x;
        variance += x * x / quantiles.size();
      }
      for (double &x : quantiles)
        x /= std::sqrt(variance);
      return quantiles;
    }

    /// The lattice points round a coordinate, with weights whose squares sum to one.
    struct Stencil
    {
      std::uint64_t first = 0;
      int size = 1;
      std::array<double, 2 *reach> weights = {1};
    };

    Stencil stencil_at(const double lattice_coordinate)
    {
      const double t = std::clamp(lattice_coordinate, -1e18, 1e18);
      const double below = std::floor(t);
      Stencil stencil;
      stencil.first = static_cast<std::int64_t>(below) - (reach - 1);
      stencil.size = 2 * reach;
      double sum = 0;
      for (int i = 0; i < stencil.size; ++i)
      {
        // The kernel is lowered to vanish at its reach, which keeps the field continuous.
        const double distance = t - below + (reach - 1) - i;
        stencil.weights[i] = std::exp(-0.5 * distance * distance) - std::exp(-0.5 * reach * reach);
        sum += stencil.weights[i] * stencil.weights[i];
      }
      for (double &weight : stencil.weights)
        weight /= std::sqrt(sum);
      return stencil;
    }
  } // namespace

  RandomField::RandomField(const int dim, const std::uint64_t seed,
                           const std::array<double, 3> &correlation_length)
      : dim(dim), seed(mix(seed)), correlation_length(correlation_length)
  {
  }

  double RandomField::operator()(const std::array<double, 3> &position) const
  {
    static const Quantiles quantiles = normal_quantiles();
    std::array<Stencil, 3> stencils;
    for (int axis = 0; axis < dim; ++axis)
      stencils[axis] = stencil_at(2 * position[axis] / correlation_length[axis]);

    const auto &[x, y, z] = stencils;
    double value = 0;
    for (int k = 0; k < z.size; ++k)
    {
      const std::uint64_t layer = mix(seed + z.first + k);
      for (int j = 0; j < y.size; ++j)
      {
        const std::uint64_t row = mix(layer + y.first + j);
        double sum = 0;
        for (int i = 0; i < x.size; ++i)
          sum += x.weights[i] * quantiles[mix(row + x.first + i) >> (64U - n_quantile_bits)];
        value += z.weights[k] * y.weights[j] * sum;
      }
    }
    return value;
  }
} // namespace msxfem::input
