#include "io/input_support.h"

#include <msxfem/geometry/random_network.h>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  constexpr double degree = numbers::PI / 180;

  template <typename Item, typename Function>
  double mean(const std::vector<Item> &items, const Function &function)
  {
    double sum = 0;
    for (const Item &item : items)
      sum += function(item);
    return sum / items.size();
  }

  double length_of(const Fracture<2> &trace)
  {
    return trace.points[0].distance(trace.points[1]);
  }

  double angle_of(const Fracture<2> &trace)
  {
    const Tensor<1, 2> along = trace.points[1] - trace.points[0];
    return std::atan2(along[1], along[0]) / degree;
  }

  Tensor<1, 3> area_of(const Fracture<3> &polygon)
  {
    const std::vector<Point<3>> &p = polygon.points;
    Tensor<1, 3> area;
    for (std::size_t i = 2; i < p.size(); ++i)
      area += 0.5 * cross_product_3d(p[i - 1] - p[0], p[i] - p[0]);
    return area;
  }

  /// Samples points that lie far apart, against the correlation lengths 2, 4 and 1.
  template <int dim>
  void check_statistics(const Field<dim> &g)
  {
    std::vector<Point<dim>> points(20000);
    for (std::size_t i = 0; i < points.size(); ++i)
      for (int axis = 0; axis < dim; ++axis)
        points[i][axis] = (i - 1e4) * (7.123 + 3.317 * axis);
    const auto moment = [&](const int order)
    { return mean(points, [&](const Point<dim> &p) { return std::pow(g(p), order); }); };
    check_below("mean", moment(1), 0.03);
    check_within("variance", moment(2), 0.96, 1.04);
    check_within("fourth moment", moment(4), 2.75, 3.25);
    for (int axis = 0; axis < dim; ++axis)
    {
      const auto shift = std::array{2., 4., 1.}[axis] * Point<dim>::unit_vector(axis);
      check_below("correlation at one length, less 1/e",
                  mean(points, [&](const Point<dim> &p) { return g(p) * g(p + shift); }) -
                      std::exp(-1.),
                  0.03);
    }
  }
} // namespace

MSXFEM_TEST(random_field_statistics)
{
  const std::string use = "Fractures/Pressure=g";
  const std::string lengths = "Material/Random field/Correlation length=2, 4";
  const Field<2> g = plane_case({use, lengths}).loads.fracture_pressure;
  check_statistics(g);
  check_statistics(space_case({use, lengths + ", 1"}).loads.fracture_pressure);
  check_below("jump across a lattice line", g({1 + 1e-9, 1}) - g({1 - 1e-9, 1}), 1e-7);
  const auto value_with = [&](const std::string &key) {
    return plane_case({use, lengths, key}).loads.fracture_pressure({1, 1});
  };
  check("the mesh does not matter", value_with("Mesh/Cells=50") == g({1, 1}));
  check("the seed does", value_with("Material/Random field/Seed=2") != g({1, 1}));
}

MSXFEM_TEST(random_traces)
{
  FractureSet set;
  set.density = 4;
  set.orientation = 30;
  set.spread = 10;
  set.max_length = 10;
  const auto generate = [](const std::vector<FractureSet> &sets, const int seed) {
    return random_network<2>({100, 0}, {200, 100}, sets, seed);
  };
  const std::vector<Fracture<2>> traces = generate({set}, 1);
  check_within("length per area", mean(traces, length_of) * traces.size() / 1e4, 3.9, 4.1);
  check("lengths within their bounds",
        mean(traces, [](const auto &t) { return length_of(t) >= 1 && length_of(t) <= 10; }) == 1);
  check_below("share shorter than 2, less 5/9",
              mean(traces, [](const auto &t) { return length_of(t) < 2; }) - 5. / 9, 0.015);
  check_within("mean angle", mean(traces, angle_of), 29.7, 30.3);
  check_within("its variance",
               mean(traces, [](const auto &t) { return std::pow(angle_of(t) - 30, 2); }), 96, 104);
  check_within("mean x",
               mean(traces, [](const auto &t) { return t.points[0][0] + t.points[1][0]; }) / 2, 149,
               151);

  std::vector<Fracture<2>> two_sets = generate({set, set}, 1);
  check("sets differ", two_sets[0].points != two_sets[traces.size()].points);
  two_sets.resize(traces.size());
  check("a second set leaves the first", coordinates_of(two_sets) == coordinates_of(traces));
  check("seeds differ", generate({set}, 2)[0].points != traces[0].points);
  set.density = 1e9;
  check_refused("a huge network", "over a million", [&] { generate({set}, 1); });
}

MSXFEM_TEST(random_discs)
{
  FractureSet set;
  set.density = 2;
  set.dip = 60;
  set.dip_direction = 90;
  set.spread = 15;
  set.max_length = 3;
  set.exponent = 3;
  const auto generate = [&] { return random_network<3>({0, 0, 0}, {20, 20, 20}, {set}, 7); };
  const auto normal_of = [](const Fracture<3> &f) { return area_of(f) / area_of(f).norm(); };
  const std::vector<Fracture<3>> discs = generate();
  check_within("area per volume",
               mean(discs, [](const auto &f) { return area_of(f).norm(); }) * discs.size() / 8000,
               1.95, 2.05);
  // Fisher's distribution has the mean cosine 1 - 1 / kappa, if kappa is large.
  const Point<3> pole(std::sin(60 * degree), 0, std::cos(60 * degree));
  check_below("mean cosine to the pole: error",
              mean(discs, [&](const auto &f) { return normal_of(f) * pole; }) -
                  (1 - std::pow(15 * degree, 2)),
              0.003);
  set.spread.reset();
  check_below("without a spread, mean square cosine less 1/3",
              mean(generate(), [&](const auto &f) { return std::pow(normal_of(f) * pole, 2); }) -
                  1. / 3,
              0.015);
}

MSXFEM_TEST(random_network_keys)
{
  const auto network = [](Texts keys)
  {
    for (std::string &key : keys)
      key.insert(0, "Fractures/Random network/");
    return plane_case(keys).fractures;
  };
  const std::vector<Fracture<2>> traces =
      network({"Count=2; 3", "Orientation=20; 110", "Minimum length=0.5"});
  check("counts and names", traces.size() == 5 && traces[2].name == "set2_1");
  check_below("angles: error",
              std::abs(angle_of(traces[1]) - 20) + std::abs(angle_of(traces[4]) - 110), 1e-10);
  check_below("length: error", length_of(traces[4]) - 0.5, 1e-12);
  check("a density gives the count", network({"Density=2", "Minimum length=0.5"}).size() == 24);
  const auto refused = [&](const std::string &key, const std::string &part) {
    check_refused(key, part, [&] { network({"Count=2; 3; 4", "Minimum length=1", key}); });
  };
  refused("Orientation=10; 20", "2 values, but another key has 3");
  refused("Density=1", "not both");
  refused("Dip=30", "Orientation in 2D");
  refused("Spread=5", "Orientation");
  refused("Maximum length=2; 0.5; 2", "set 2: Maximum length");
  refused("Count=-4", "not a count");
  refused("Count=1e12", "over a million");
}
