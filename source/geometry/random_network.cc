#include <msxfem/geometry/random_network.h>

#include <msxfem/base/input_error.h>

#include <cmath>
#include <random>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    constexpr double degree = numbers::PI / 180;
    constexpr double max_fractures = 1e6;

    /// Random numbers made from the engine's bits, since the standard fixes the engine but not
    /// the distributions.
    class Random
    {
    public:
      Random(const std::uint64_t seed, const std::uint64_t stream)
          : engine(seed + 0x9E3779B97F4A7C15U * stream)
      {
      }

      /// Strictly between 0 and 1.
      double uniform() { return std::ldexp(static_cast<double>(engine() >> 12U) + 0.5, -52); }

      double normal()
      {
        const double radius = std::sqrt(-2 * std::log(uniform()));
        return radius * std::cos(2 * numbers::PI * uniform());
      }

    private:
      std::mt19937_64 engine;
    };

    void check(const FractureSet &set, const std::string &place)
    {
      const auto require = [&](const bool holds, const char *remedy)
      {
        if (!holds)
          throw InputError(place + ": " + remedy);
      };
      require(set.count == 0 || set.density == 0, "give Count or Density, not both.");
      require(set.density >= 0, "Density must be at least 0.");
      require(set.min_length > 0, "Minimum length must be above 0.");
      require(set.max_length >= set.min_length && set.max_length <= 1e12 * set.min_length,
              "Maximum length must be from 1 to 1e12 times Minimum length.");
      require(set.exponent >= 0 && set.exponent <= 10, "Length exponent must be from 0 to 10.");
      require(set.dip >= 0 && set.dip <= 90, "Dip must be from 0 to 90 degrees.");
      require(set.spread.value_or(0) >= 0, "Spread must be at least 0.");
      require(std::isfinite(set.orientation + set.dip_direction + set.spread.value_or(0)),
              "the angles must be finite.");
    }

    /// The integral of t^(power - 1) from 1 to exp(log_ratio).
    double power_integral(const double power, const double log_ratio)
    {
      return power == 0 ? log_ratio : std::expm1(power * log_ratio) / power;
    }

    /// The mean of the length to the given power.
    double length_moment(const FractureSet &set, const int order)
    {
      const double log_ratio = std::log(set.max_length / set.min_length);
      const double power = 1 - set.exponent;
      return std::pow(set.min_length, order) *
             (log_ratio == 0
                  ? 1
                  : power_integral(power + order, log_ratio) / power_integral(power, log_ratio));
    }

    double draw_length(const FractureSet &set, Random &random)
    {
      const double power = 1 - set.exponent;
      const double integral =
          random.uniform() * power_integral(power, std::log(set.max_length / set.min_length));
      return set.min_length *
             std::exp(power == 0 ? integral : std::log1p(power * integral) / power);
    }

    template <int dim>
    double count_of(const FractureSet &set, const Tensor<1, dim> &sides)
    {
      if (set.density == 0)
        return set.count;
      double volume = 1;
      for (int axis = 0; axis < dim; ++axis)
        volume *= sides[axis];
      const double mean_size = (dim == 2 ? 1 : numbers::PI / 4) * length_moment(set, dim - 1);
      return std::round(set.density * volume / mean_size);
    }

    Fracture<2> draw_fracture(const FractureSet &set, const Point<2> &centre, Random &random)
    {
      const double length = draw_length(set, random);
      const double angle = set.spread ? (set.orientation + *set.spread * random.normal()) * degree
                                      : numbers::PI * random.uniform();
      const Point<2> half(0.5 * length * std::cos(angle), 0.5 * length * std::sin(angle));
      return {{centre + (-1. * half), centre + half}};
    }

    Fracture<3> draw_fracture(const FractureSet &set, const Point<3> &centre, Random &random)
    {
      const double diameter = draw_length(set, random);
      const double u = random.uniform();
      double cosine = 1 - 2 * u;
      if (set.spread)
      {
        const double variance = std::pow(*set.spread * degree, 2);
        cosine = variance == 0 ? 1 : 1 + variance * std::log1p(u * std::expm1(-2 / variance));
      }
      const double sine = std::sqrt(std::max(0., 1 - cosine * cosine));
      const double turn = 2 * numbers::PI * random.uniform();

      const double dip = set.dip * degree;
      const double azimuth = set.dip_direction * degree;
      const Point<3> pole(std::sin(dip) * std::sin(azimuth), std::sin(dip) * std::cos(azimuth),
                          std::cos(dip));
      const Point<3> strike(-std::cos(azimuth), std::sin(azimuth), 0);
      const Tensor<1, 3> tilt =
          std::sin(turn) * cross_product_3d(pole, strike) + std::cos(turn) * strike;
      return disc(centre, sine * tilt + cosine * pole, diameter / 2);
    }
  } // namespace

  template <int dim>
  std::vector<Fracture<dim>> random_network(const Point<dim> &lower, const Point<dim> &upper,
                                            const std::vector<FractureSet> &sets,
                                            const std::uint64_t seed)
  {
    const auto place = [](const std::size_t s)
    { return "Random network, set " + std::to_string(s + 1); };
    const Tensor<1, dim> sides = upper - lower;
    double total = 0;
    for (std::size_t s = 0; s < sets.size(); ++s)
    {
      check(sets[s], place(s));
      total += count_of(sets[s], sides);
      if (!(total >= 0 && total <= max_fractures))
        throw InputError(place(s) + ": the network would have over a million fractures. Lower "
                                    "Count or Density, or raise Minimum length.");
    }

    std::vector<Fracture<dim>> fractures;
    fractures.reserve(static_cast<std::size_t>(total));
    for (std::size_t s = 0; s < sets.size(); ++s)
    {
      Random random(seed, s);
      const std::size_t count = n_fractures_in_set(lower, upper, sets[s]);
      for (std::size_t i = 1; i <= count; ++i)
      {
        Point<dim> centre = lower;
        for (int axis = 0; axis < dim; ++axis)
          centre[axis] += random.uniform() * sides[axis];
        fractures.push_back(draw_fracture(sets[s], centre, random));
        fractures.back().name = "set" + std::to_string(s + 1) + "_" + std::to_string(i);
        fractures.back().place = place(s) + ", fracture " + std::to_string(i);
      }
    }
    return fractures;
  }

  template <int dim>
  std::size_t n_fractures_in_set(const Point<dim> &lower, const Point<dim> &upper,
                                 const FractureSet &set)
  {
    return static_cast<std::size_t>(count_of(set, upper - lower));
  }

  template std::size_t n_fractures_in_set(const Point<2> &, const Point<2> &, const FractureSet &);
  template std::size_t n_fractures_in_set(const Point<3> &, const Point<3> &, const FractureSet &);
  template std::vector<Fracture<2>> random_network(const Point<2> &, const Point<2> &,
                                                   const std::vector<FractureSet> &, std::uint64_t);
  template std::vector<Fracture<3>> random_network(const Point<3> &, const Point<3> &,
                                                   const std::vector<FractureSet> &, std::uint64_t);
} // namespace msxfem
