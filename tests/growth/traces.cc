// Where moving tips end, and what the faces keep.

#include "support/contact.h"
#include "support/networks.h"
#include "support/worst.h"

#include <msxfem/growth/extend_traces.h>
#include <msxfem/growth/growing_body.h>
#include <msxfem/growth/kink.h>
#include <msxfem/simulation.h>

#include <fstream>
#include <sstream>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  /// On cells of 0.1. Each trace's last point moves by its step, if it has one.
  void check_ends(const std::string &what, const std::vector<std::vector<double>> &traces,
                  const std::vector<Point<2>> &steps, const std::vector<Point<2>> &ends,
                  const int n_tips_lost)
  {
    std::vector<Fracture<2>> fractures;
    std::vector<Advance> advances;
    for (const std::vector<double> &coordinates : traces)
      if (const int f = fractures.size();
          fractures.push_back(fracture<2>(coordinates)), f < int(steps.size()))
        advances.push_back({f, fractures[f].points.back(), steps[f]});
    const FractureNetwork<2> network(cube<2>(0, 10, 100), fractures);
    const auto n_tips = [&](const std::vector<Fracture<2>> &list)
    {
      Problem<2> problem(network.grid(), list, rock<2>(1, 0.25, all_sides<2>()));
      return int(compute_stress_intensity(problem.solve({})).size());
    };
    const GrownTraces grown = extend_traces(network, advances);
    std::reverse(advances.begin(), advances.end());
    const GrownTraces backwards = extend_traces(network, advances);
    bool is_right = n_tips(fractures) - n_tips(grown.fractures) == n_tips_lost;
    for (std::size_t f = 0; f < ends.size(); ++f)
      for (const GrownTraces *result : {&grown, &backwards})
        is_right = is_right && result->fractures[f].points.back().distance(ends[f]) < 1e-9;
    check(what, is_right);
  }
} // namespace

MSXFEM_TEST(tips_end_where_they_meet)
{
  check_ends("a free tip goes all the way", {{1, 5, 2, 5}}, {{1, 1}}, {{3, 6}}, 0);
  check_ends("it ends on the first trace", {{1, 5, 2, 5}, {2.7, 4, 2.7, 6}, {2.4, 4, 2.4, 6}},
             {{1, 0}}, {{2.4, 5}}, 1);
  check_ends("it breaks a thin bridge", {{1, 5, 2, 5}, {3.04, 4, 3.04, 6}}, {{1, 0}}, {{3.04, 5}},
             1);
  check_ends("but not a thick one", {{1, 5, 2, 5}, {3.06, 4, 3.06, 6}}, {{1, 0}}, {{3, 5}}, 0);
  check_ends("it ends on a side", {{8, 5, 9.5, 5}}, {{1, 1}}, {{10, 5.5}}, 1);
  check_ends("it ends on its own trace", {{1, 5, 4, 5, 4, 6, 3, 6}}, {{0, -2}}, {{3, 5}}, 1);
  check_ends("it joins a tip at rest", {{1, 5, 2, 5}, {4, 5.02, 2.5, 5.02}}, {{1, 0}},
             {{2.5, 5.02}}, 2);
  check_ends("two tips join head-on", {{1, 5, 2, 5}, {4, 5, 3, 5}}, {{3, 0}, {-1, 0}},
             {{2.75, 5}, {2.75, 5}}, 2);
  check_ends("two tips join at a crossing", {{1, 4, 2, 4}, {1, 6, 2, 6}}, {{2, 2}, {2, -2}},
             {{3, 5}, {3, 5}}, 2);
  check_ends("the later tip ends on the earlier one's path", {{1, 5, 2, 5}, {2.2, 2, 2.2, 4}},
             {{1, 0}, {0, 1.5}}, {{3, 5}, {2.2, 5}}, 1);
  check_ends("but not on a path that was never taken",
             {{1, 5, 2, 5}, {2.6, 2, 2.6, 4}, {2.2, 4.5, 2.2, 6}}, {{1, 0}, {0, 1.2}},
             {{2.2, 5}, {2.6, 5.2}}, 1);

  const FractureNetwork<2> hairpin(cube<2>(0, 10, 100), {fracture<2>({1, 5, 3, 5, 2, 5})});
  check("a trace that doubles back gets a spur",
        extend_traces(hairpin, {{0, {3, 5}, Point<2>(1, 1)}}).fractures[0].points ==
            fracture<2>({1, 5, 3, 5, 4, 6, 3, 5, 2, 5}).points);
  check("an advance from elsewhere is refused",
        refusal(
            [&] {
              extend_traces(hairpin, {{0, {7, 7}, Point<2>(1, 1)}});
            }).find("does not start") != std::string::npos);
}

MSXFEM_TEST(t_stress_of_an_inclined_crack)
{
  // Under a tension of one, it is -cos(2 angle) for a crack at that angle to the normal of the
  // load.
  double worst = 0;
  for (const double degrees : {0., 30., 60.})
  {
    const Point<2> end(std::cos(degrees * numbers::PI / 180),
                       std::sin(degrees * numbers::PI / 180));
    Problem<2> problem(cube<2>(-8, 8, 161), {{{-end, end}}}, rock<2>(1, 0.25));
    const Displacement<2> displacement = problem.solve(tension<2>());
    for (const double t_stress :
         compute_t_stress(displacement, compute_stress_intensity(displacement)))
      keep_worst(worst, std::abs(t_stress + std::cos(degrees * numbers::PI / 90)));
  }
  check_below("error", worst, 0.1);
}

MSXFEM_TEST(slip_outlasts_the_enrichment)
{
  // A crack slides, and friction holds its slip when the shear is halved. Without the memory, it
  // would not slide at all under that.
  const Fracture<2> crack = fracture<2>({-1, 0.03, 1, 0.03});
  GrowingBody body({FractureNetwork<2>(cube<2>(-4, 4, 65), {crack}), {8, 8}, MPI_COMM_WORLD},
                   ContactProblem<2>::with_contact(rock<2>(1e3, 0.25)), {});
  const auto load = [&](const double shear)
  {
    Loads<2> loads = remote<2>(SymmetricTensor<2, 2>({-1, -1, shear}));
    loads.initial_stress = uniform_stress<2>({-1, -1});
    loads.friction_coefficient = constant<2>(0.6);
    body.set_loads(loads);
  };
  const auto slip = [&]
  {
    if (!body.solve().is_found())
      return 0.;
    const std::vector<Sample<2>> faces = body.displacement().at({{0.1, 0.031}, {0.1, 0.029}});
    return faces[0].displacement[0] - faces[1].displacement[0];
  };
  const double exact = 4 * (1 - 0.25 * 0.25) / 1e3 * (1 - 0.6);
  load(1);
  check_within("slip / exact", slip() / exact, 0.97, 1.12);
  load(0.5);
  const double held = slip();
  check_within("under half the shear", held / exact, 0.9, 1.1);

  // Cracks that stay stuck cut its cells again, and one of them reverses a part of its trace.
  body.set_fractures(
      {crack, fracture<2>({0.13, -0.5, 0.13, 0.03}), fracture<2>({-0.4, -0.6, -0.4, 0.6})});
  check_within("after new cuts, over before", slip() / held, 0.95, 1.05);
  body.set_fractures(
      {crack, fracture<2>({0.13, -0.6, 0.13, 0.03}), fracture<2>({-0.4, -0.6, -0.4, 0.7})});
  check_within("and after more", slip() / held, 0.95, 1.05);
}

MSXFEM_TEST(awkward_networks_grow)
{
  // Griffith's: under a fixed displacement, no step of growth may add energy. All sides are held,
  // so nothing can come free.
  unsigned int n_runs = 0;
  unsigned int n_steps = 0;
  for (const bool has_contact : {false, true})
    check_networks<2>(
        has_contact ? "with contact, runs that fail or break" : "gain of energy in a step", 0.01,
        has_contact ? 3 : 12,
        [&](const Grid<2> &, const std::vector<Fracture<2>> &fractures)
        {
          Case<2> setup;
          setup.grid = cube<2>(0, 1, 2 * n_cells<2>);
          setup.coarsening_ratio = {4, 4};
          setup.fractures = fractures;
          setup.body = rock<2>(1e3, 0.25, all_sides<2>());
          if (has_contact)
          {
            setup.body = ContactProblem<2>::with_contact(setup.body);
            setup.loads.initial_stress = uniform_stress<2>({-2, -1});
            setup.loads.fracture_pressure = constant<2>(1.3);
            setup.loads.friction_coefficient = constant<2>(0.6);
          }
          else
            setup.loads =
                prescribed<2>([](const Point<2> &x) { return Point<2>(1e-3 * x[0], 2e-3 * x[1]); });
          setup.growth = {constant<2>(0.02), 0.05, 20};
          setup.growth.resume = setup.output.write_fields = false;
          std::ostringstream log;
          const auto has_ended = [&](const std::string &how)
          { return log.str().find("Growth: " + how + " after") != std::string::npos; };
          if (!simulate(setup, MPI_COMM_WORLD, log, log) ||
              !(has_ended("arrested") || has_ended("limit")))
          {
            std::cerr << log.str();
            return 1.;
          }
          std::ifstream table("output/steps.csv");
          std::vector<double> energies;
          for (std::string line; std::getline(table, line);)
            if (double energy = 0; // NOLINTNEXTLINE(cert-err34-c)
                std::sscanf(line.c_str(), "%*d,%*f,%*d,%*f,%lf", &energy) == 1)
              energies.push_back(energy);
          if (energies.empty() || !std::isfinite(energies.back()))
            return 1.;
          ++n_runs;
          n_steps += energies.size() - 1;
          double gain = 0;
          for (std::size_t i = 1; i < energies.size() && !has_contact; ++i)
            keep_worst(gain, (energies[i] - energies[i - 1]) / std::max(energies[0], 1e-6));
          return gain;
        });
  check("a run has three steps of growth or more, in the mean", n_steps >= 3 * n_runs);
}
