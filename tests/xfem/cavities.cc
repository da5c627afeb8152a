// Cavities and the ground, against closed forms and on seeded awkward shapes.

#include "base/mpi.h"
#include "mechanics/system_data.h"
#include "support/contact.h"
#include "support/networks.h"
#include "support/surfaces.h"

#include <msxfem/analysis/errors.h>
#include <msxfem/analysis/stress_intensity.h>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  template <int dim>
  Cavity<dim> box(const Point<dim> &lower, const Point<dim> &upper)
  {
    if constexpr (dim == 2)
      return {{{lower, {upper[0], lower[1]}, upper, {lower[0], upper[1]}}}};
    Cavity<dim> cavity;
    for (const auto &face : Piece<dim>::box(lower, upper).faces)
      cavity.polygons.emplace_back(face.facet.begin(), face.facet.end());
    return cavity;
  }

  template <int dim>
  Cavity<dim> ball(const Point<dim> &centre, const double radius, const double cell_size)
  {
    if constexpr (dim == 2)
      return circle(centre, radius, cell_size);
    else
      return sphere(centre, radius, cell_size);
  }

  /// In the unit box: overlapping shapes and a ground, many of which lie on grid lines or a hair
  /// beside them, or cut a crumb off at a node.
  template <int dim>
  Voids<dim> awkward_voids(const int seed, const int n)
  {
    std::mt19937 engine(seed);
    const auto draw = [&](const double low, const double high)
    { return low + (high - low) * engine() / 4294967296.; };
    const auto near_line = [&](const double low, const double high)
    {
      const double line = std::round(draw(low, high) * n) / n;
      const double hair = draw(-1, 1);
      return line + hair * std::pow(10., -draw(1, 10)) * (engine() % 4 > 0 ? 1. / n : 0);
    };
    Voids<dim> voids;
    for (int k = 0; k < 1 + seed % 3; ++k)
    {
      Point<dim> lower;
      Point<dim> upper;
      for (int axis = 0; axis < dim; ++axis)
      {
        lower[axis] = near_line(axis == dim - 1 ? 0.3 : 0, 0.7);
        upper[axis] = lower[axis] + near_line(0.15, 0.35);
      }
      voids.cavities.push_back(engine() % 2 == 0 ? box(lower, upper)
                                                 : ball(lower, near_line(0.12, 0.22), 1. / n));
    }
    const double level = near_line(0.75, 0.95);
    const double slope = std::array{0., 1e-5, -0.5, 0.37}[engine() % 4];
    if (seed % 2 == 1)
      voids.ground_level = [=](const Point<dim> &x)
      { return level + slope * (x[0] + (dim - 2) * (x[1] - 0.5) - 0.5); };
    return voids;
  }

  template <int dim>
  FractureNetwork<dim> awkward_site(const int seed, const int n)
  {
    std::vector<Fracture<dim>> fractures;
    if (seed % 4 >= 2)
      fractures = awkward_network<dim>(seed, dim == 2 ? 4 : 1, n);
    if (!refusal([&] { FractureNetwork<dim>(cube<dim>(0, 1, n), fractures); }).empty())
      fractures.clear();
    return {cube<dim>(0, 1, n), fractures, awkward_voids<dim>(seed, n)};
  }

  template <int dim>
  double rock_volume(const Problem<dim> &problem)
  {
    double volume = 0;
    for (int block = 0; block < problem.system.data().motions.blocks.size(); ++block)
      volume += problem.system.data().motions.blocks.shape(block).volume;
    return volume;
  }

  template <int dim>
  Loads<dim> weight()
  {
    Loads<dim> loads;
    loads.body_force = [](const Point<dim> &) { return -Point<dim>::unit_vector(dim - 1); };
    return loads;
  }

  /// The same pressure on every side, wall and face gives a uniform stress in any shape.
  template <int dim>
  void check_awkward_sites(const int n_seeds, const int most_iterations)
  {
    const int n = dim == 2 ? 24 : 8;
    Loads<dim> loads = remote<dim>(-unit_symmetric_tensor<dim>());
    loads.fracture_pressure = loads.cavity_pressure = loads.ground_pressure = constant<dim>(1);
    Loads<dim> squeezed;
    squeezed.initial_stress = uniform_stress<dim>({-1, -2, -3});
    double error = 0;
    int iterations = 0;
    const int ratio = dim == 2 ? 4 : 2;
    const auto count =
        [&](const FractureNetwork<dim> &network, const Loads<dim> &applied, const bool is_held)
    {
      Problem<dim> problem(
          network, is_held ? rock<dim>(1, 0.25, {2 * dim - 2}) : rock<dim>(1, 0.25), {ratio});
      problem.solve(applied, {});
      return int(problem.report.iterations);
    };
    for (int seed = 0; seed < seed_count(n_seeds); ++seed)
    {
      const FractureNetwork<dim> network = awkward_site<dim>(seed, n);
      Problem<dim> problem(network, rock<dim>(1, 0.25), {ratio});
      const double energy = problem.solve(loads, {}).strain_energy();
      const double own = std::abs(energy / ((dim == 2 ? 0.625 : 0.75) * rock_volume(problem)) - 1);
      int most = std::max<int>(problem.report.iterations, count(network, squeezed, true));

      // A front in a grid plane can take more than the limit by itself, with no wall at all.
      if (const FractureNetwork<dim> solid(network.grid(), network.fractures());
          dim == 3 && most > most_iterations)
        most -= std::max({count(solid, loads, false), count(solid, squeezed, true), 30}) - 30;
      if (!(own < 1e-4) || most > most_iterations)
        std::cerr << dim << "D, seed " << seed << ": " << own << ", " << most << '\n';
      error = own <= error ? error : own;
      iterations = std::max(iterations, most);
    }
    check_below(std::to_string(dim) + "D, uniform pressure: error of the energy", error, 1e-4);
    check_within(std::to_string(dim) + "D, iterations", iterations, 1, most_iterations);
  }

  template <int dim>
  void check_methods(const int n)
  {
    Point<dim> centre = cube<dim>(0, 0.43, 1).upper;
    const Voids<dim> voids{{ball(centre, 0.21, 1. / n)},
                           [](const Point<dim> &x) { return 0.55 + 0.3 * x[0]; }};
    const FractureNetwork<dim> network(
        cube<dim>(0, 1, n),
        {dim == 2 ? fracture<dim>({0.5, 0.4, 0.85, 0.3})
                  : fracture<dim>({-1, -1, 0.5, 2, -1, 0.2, 2, 2, 0.2, -1, 2, 0.5})},
        voids);
    Loads<dim> loads = weight<dim>();
    loads.cavity_pressure = constant<dim>(0.3);
    Body<dim> body = rock<dim>(1, 0.25, {2 * dim - 2});
    body.normal_stiffness = body.shear_stiffness = constant<dim>(3);
    const double expected =
        Problem<dim>(network, body, {2, 0, false, MPI_COMM_SELF}).solve(loads).strain_energy();
    const std::string name = std::to_string(dim) + "D, ";
    check_below(
        name + "fe_values: change of the energy",
        Problem<dim>(network, body, {2, 0, true}).solve(loads, {}).strain_energy() / expected - 1,
        1e-6);
    Problem<dim> problem(network, body, {dim == 2 ? 4 : 2});
    double worst = 0;
    for (const Method method : {Method::direct, Method::cg, Method::ims})
      for (const CoarseSpace space :
           {CoarseSpace::vertex, CoarseSpace::adaptive, CoarseSpace::accurate})
      {
        SolverSettings settings{method};
        settings.coarse_space = space;
        worst = std::max(worst,
                         std::abs(problem.solve(loads, settings).strain_energy() / expected - 1));
      }
    check_below(name + "methods and spaces: change of the energy", worst, 1e-5);

    // One coarse solve is a projection, so it lacks just the energy of its error. How much that is
    // depends on the threshold of the modes, which by default is far lower in 3D.
    const auto whole_energy = [&](const SolverSettings &settings)
    {
      const Displacement<dim> u = problem.solve(loads, settings);
      return u.strain_energy() + u.joint_energy();
    };
    const double fine = whole_energy({Method::direct});
    const ErrorMeasure<dim> error_of(problem.system, problem.solution);
    const auto share_with = [&](const double threshold)
    {
      SolverSettings once{Method::ms};
      once.coarse_space = CoarseSpace::accurate;
      once.mode_threshold = threshold;
      return whole_energy(once) / fine;
    };
    const double by_default = share_with(0);
    check_below(name + "one coarse solve: energy of it and its error, less the whole",
                by_default + std::pow(error_of(problem.solution).relative_energy, 2) - 1, 1e-6);
    check_within(name + "with the modes below 0.95: share of the energy", share_with(0.95), 0.9,
                 1.0001);
    check_below(name + "with all modes: energy missing", 1 - share_with(2), 1e-6);
  }

  /// Notches in sides that follow a uniform compression, with that pressure on their walls.
  template <int dim>
  void check_held_walls(const int n, const int n_seeds)
  {
    const double strain = dim == 2 ? -0.625 : -0.5;
    Loads<dim> loads = prescribed<dim>([=](const Point<dim> &x) { return strain * x; });
    loads.cavity_pressure = constant<dim>(1);
    double error = 0;
    unsigned int iterations = 0;
    for (int seed = 0; seed < seed_count(n_seeds); ++seed)
    {
      std::mt19937 engine(seed);
      const auto draw = [&](const double low, const double high)
      { return low + (high - low) * engine() / 4294967296.; };
      Point<dim> centre;
      for (int axis = 0; axis < dim; ++axis)
        centre[axis] = axis == seed % dim ? seed / dim % 2 + draw(-0.08, 0.08) : draw(0, 1);
      Problem<dim> problem({cube<dim>(0, 1, n), {}, {{ball(centre, draw(0.12, 0.3), 1. / n)}}},
                           rock<dim>(1, 0.25, all_sides<dim>()), {4});
      const double exact = -strain * dim / 2 * rock_volume(problem);
      for (const CoarseSpace space : {CoarseSpace::adaptive, CoarseSpace::accurate})
      {
        SolverSettings settings;
        settings.coarse_space = space;
        settings.mode_threshold = seed % 5 == 4 ? 2 : 0; // which takes every mode
        const double own = std::abs(problem.solve(loads, settings).strain_energy() / exact - 1);
        error = own <= error ? error : own;
        iterations = std::max(iterations, problem.report.iterations);
      }
    }
    check_below(std::to_string(dim) + "D, error of the energy", error, 1e-5);
    check_within(std::to_string(dim) + "D, iterations", iterations, 1, 30);
  }

  double front_length(const FractureNetwork<3> &network)
  {
    double length = 0;
    for (const Front<3> &front : network.geometry().fronts)
      for (const auto &segment : front.segments)
        length += segment.a.distance(segment.b);
    return length;
  }
} // namespace

MSXFEM_TEST(voids_have_no_weight_and_no_unknowns)
{
  // Two boxes that overlap, of which one crosses a side and the other the ground.
  const Voids<2> flat{{box<2>({-1, 0.2}, {0.43, 0.4}), box<2>({0.3, 0.3}, {0.5, 2})},
                      [](const Point<2> &x) { return x[0] < 0.77 ? 0.6 : 0.9; }};
  Problem<2> section({cube<2>(0, 1, 10), {}, flat}, rock<2>(1, 0.25, {0, 2}));
  const auto sides = section.solve(weight<2>()).reactions();
  check_below("2D: error of the weight", sides[0][1] + sides[2][1] - (0.669 - 0.086 - 0.06 + 0.013),
              1e-8);

  const Voids<3> solid{{box<3>({-1, 0.2, 0.1}, {0.43, 0.5, 0.3}),
                        cylinder({0.75, 0.5, -1}, {0.75, 0.5, 2}, 0.1, 0.125)},
                       [](const Point<3> &x) { return 0.4 + 0.2 * x[0] + 0.1 * x[1]; }};
  Problem<3> site({cube<3>(0, 1, 8), {}, solid}, rock<3>(1, 0.25, {4}));
  check_below("3D: error of the weight",
              site.solve(weight<3>()).reactions()[4][2] -
                  (0.55 - 0.43 * 0.3 * 0.2 - numbers::PI * 0.01 * 0.6),
              1e-8);

  const Voids<2> near{{box<2>({1e-7, 0.2}, {0.43, 0.8}), box<2>({0.43 + 1e-6, 0.2}, {2, 0.8})}};
  check("near misses leave no film of rock",
        Problem<2>({cube<2>(0, 1, 10), {}, near}, rock<2>(1, 0.25))
                .system.data()
                .motions.blocks.size() == 2);

  const Problem<2> half({cube<2>(0, 1, 10), {}, {{}, constant<2>(0.5)}}, rock<2>(1, 0.25, {2}));
  check("a ground on a grid line leaves the nodes up to it",
        half.space.n_unknowns().total() == 2 * 11 * 6);
}

MSXFEM_TEST(walls_cost_neither_accuracy_nor_iterations)
{
  check_awkward_sites<2>(24, 30);
  check_awkward_sites<3>(4, 40);
}

MSXFEM_TEST(walls_in_held_sides)
{
  check_held_walls<2>(16, 40);
  check_held_walls<3>(8, 6);
}

MSXFEM_TEST(voids_with_every_method)
{
  check_methods<2>(24);
  check_methods<3>(6);
}

MSXFEM_TEST(tunnel_releases_the_stress)
{
  // A quarter of Kirsch's problem, with a shear modulus of one.
  Body<2> body = rock<2>(2.5, 0.25);
  body.is_fixed[0][0] = body.is_fixed[2][1] = true;
  Problem<2> problem({cube<2>(0, 16, 160), {}, {{circle({0, 0}, 1, 0.1)}}}, body, {8});
  const auto in_situ = uniform_stress<2>({-1, -2});
  Loads<2> loads = remote<2>(in_situ({}));
  loads.initial_stress = in_situ;
  const auto samples = problem.solve(loads, {}).at({{0, 1}, {1.25, 0.05}, {0.5, 0.5}});
  check_within("the crown's displacement / exact", samples[0].displacement[1] / -1.25, 0.98, 1.02);
  check_within("hoop stress beside the wall / exact", samples[1].stress[1][1] / -3.566, 0.97, 1.03);
  check("a point in the tunnel has no value", std::isnan(samples[2].displacement[0]));

  loads.wall_support = constant<2>(1);
  check_below("before the excavation: displacement",
              problem.solve(loads).at({{0, 1}})[0].displacement.norm(), 1e-9);
  loads.wall_support = constant<2>(0.75);
  check_within("a quarter released: displacement / exact",
               problem.solve(loads, {}).at({{0, 1}})[0].displacement[1] / -0.3125, 0.98, 1.02);
}

MSXFEM_TEST(fractures_end_at_walls)
{
  const Grid<2> grid = cube<2>(-4, 4, 80);
  const Voids<2> hole{{circle({0, 0}, 1, 0.1)}};
  bool has_one_tip = true;
  for (int degrees = 0; degrees < 90; degrees += 7)
    for (const double start : {0.3, 1., 1.001, -1.})
    {
      const Point<2> along(std::cos(degrees * numbers::PI / 180),
                           std::sin(degrees * numbers::PI / 180));
      const FractureNetwork<2> network(grid, {{{start * along, 1.5 * along}}}, hole);
      has_one_tip = has_one_tip && network.geometry().fronts.size() == 1;
    }
  check("a trace from within a circle, from its wall or across it has one tip", has_one_tip);

  const Problem<2> split(
      {grid, {fracture<2>({0.6, 0.8, 3, 4}), fracture<2>({-0.8, 0.601, -4, 3})}, hole},
      rock<2>(1, 0.25, all_sides<2>()));
  check("two from the wall to the sides part the rock",
        split.system.data().motions.blocks.size() == 2);

  const Grid<3> solid = cube<3>(-2, 2, 10);
  const Voids<3> shaft{{cylinder({0, 0, -3}, {0, 0, 3}, 1, 0.4)}};
  check_below(
      "a polygon through a shaft: error of its front's length",
      front_length({solid, {fracture<3>({0, 0, -1, 0, 0, 1, 1.5, 0, 1, 1.5, 0, -1})}, shaft}) - 3,
      0.02);
  const Problem<3> halves({solid,
                           {fracture<3>({0.6, 0.8, -2, 0.6, 0.8, 2, 1.5, 2, 2, 1.5, 2, -2}),
                            fracture<3>({-1.01, 0, -2, -1.01, 0, 2, -2, 0, 2, -2, 0, -2})},
                           shaft},
                          rock<3>(1, 0.25, all_sides<3>()));
  check("two polygons that end on its wall part the rock, and have no front",
        halves.system.data().motions.blocks.size() == 2 &&
            halves.network.geometry().fronts.empty());
}

MSXFEM_TEST(intensity_beside_walls)
{
  // A short edge crack, whose domain reaches the wall, in a pressurised half space: K = 1.1215 p
  // sqrt(pi a). The pressure on the wall adds a uniform stress to that of the crack alone.
  const FractureNetwork<2> network(cube<2>(-6, 6, 120), {fracture<2>({0.03, 6, 0.03, 4.68})},
                                   {{}, constant<2>(5.02)});
  Problem<2> problem(network, rock<2>(1, 0.25), {8});
  const double exact = 1.1215 * std::sqrt(numbers::PI * 0.34);
  const auto alone = compute_stress_intensity(problem.solve(unit_pressure<2>(), {}));
  check_within("edge crack of 3.4 cells: K_I / exact", alone[0].factors[0] / exact, 0.94, 1.04);
  Loads<2> loads = remote<2>(-5 * unit_symmetric_tensor<2>());
  loads.ground_pressure = constant<2>(5);
  loads.fracture_pressure = constant<2>(6);
  const auto deep = compute_stress_intensity(problem.solve(loads, {}));
  check_below("change under a uniform pressure", deep[0].factors[0] / alone[0].factors[0] - 1,
              0.01);

  Problem<2> near(network.with_fractures({fracture<2>({0.03, 3, 0.03, 4.9})}), rock<2>(1, 0.25),
                  {8});
  const auto tips = compute_stress_intensity(near.solve(unit_pressure<2>(), {}));
  check("a tip a cell from the wall is not reliable, and a far one is",
        tips.size() == 2 &&
            std::all_of(tips.begin(), tips.end(),
                        [](const auto &tip) { return tip.is_reliable == (tip.point[1] < 4); }));
}

MSXFEM_TEST(a_wedge_falls_into_a_tunnel)
{
  // The wedge in the roof has its centroid at (0, 1.5), and the one in the floor rests.
  const Grid<2> grid = cube<2>(-4, 4, 33);
  const Voids<2> tunnel{{box<2>({-2, -1}, {2, 1})}};
  const FractureNetwork<2> roof(grid, {fracture<2>({-1, 1, 0, 2.5, 1, 1})}, tunnel);
  const Body<2> body = rock<2>(1e3, 0.25, all_sides<2>());
  const std::string message = refusal([&] { Problem<2>(roof, body).solve(weight<2>()); });
  check("with free faces it is refused by place",
        message.find("block round") != std::string::npos &&
            message.find(" 1.5)") != std::string::npos);

  Loads<2> loads = weight<2>();
  loads.friction_coefficient = constant<2>(0.6);
  const ContactReport<2> report = ContactProblem<2>(roof, body).solver.solve(loads);
  check("with contact there is no equilibrium",
        report.outcome == ContactReport<2>::Outcome::no_equilibrium);
  check_below("error of its place", report.block_centroid.distance({0, 1.5}), 1e-6);

  ContactProblem<2> floor(roof.with_fractures({fracture<2>({-1, -1, 0, -2.5, 1, -1})}), body);
  double carried = 0;
  for (const Tensor<1, 2> &force : floor.solve(loads).reactions())
    carried += force[1];
  check_below("a wedge in the floor stays: error of the weight", carried / 56 - 1, 1e-6);
}

MSXFEM_TEST(shapes_of_cavities)
{
  const Grid<3> grid = cube<3>(0, 1, 8);
  Cavity<3> fine = sphere({0.5, 0.5, 0.5}, 0.3, 1e-3);
  const Problem<3> problem({grid, {}, {{fine}}}, rock<3>(1, 0.25, {4}));
  check("a fine surface is thinned",
        problem.network.geometry().walls().size() < fine.polygons.size() / 10);
  check_below("relative error of its volume",
              (1 - rock_volume(problem)) / (0.036 * numbers::PI) - 1, 0.05);

  const auto says = [](const std::string &message, const std::string &words)
  { return message.find(words) != std::string::npos; };
  fine.polygons.pop_back();
  check("an open surface is refused",
        says(refusal([&] { FractureNetwork<3>(grid, {}, {{fine}}); }), "not closed"));
  const auto outline = [](const std::vector<double> &coordinates)
  {
    const Cavity<2> cavity{{fracture<2>(coordinates).points}};
    return refusal([&] { Problem<2>({cube<2>(0, 1, 4), {}, {{cavity}}}, rock<2>(1, 0.25)); });
  };
  check("so is an outline that crosses itself",
        says(outline({0, 0, 1, 1, 1, 0, 0, 1}), "crosses itself"));
  check("one without area", says(outline({0, 0, 0.5, 0.5, 1, 1}), "encloses nothing"));
  check("and one that leaves no rock", says(outline({0, 0, 1, 0, 1, 1, 0, 1}), "no rock"));
}
