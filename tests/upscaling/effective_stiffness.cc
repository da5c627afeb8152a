#include "support/networks.h"
#include "support/problem.h"

#include <msxfem/geometry/random_network.h>
#include <msxfem/upscaling/effective_stiffness.h>
#include <msxfem/xfem/bedded_rock.h>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  using Sides = UpscalingSides;

  template <int dim>
  struct RockMass
  {
    RockMass(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures,
             const double tip_radius = 0)
        : network(grid, fractures), mesh(network, ratio(), MPI_COMM_WORLD), space(mesh, tip_radius)
    {
    }

    static Index<dim> ratio()
    {
      Index<dim> result;
      result.fill(4);
      return result;
    }

    EffectiveStiffness<dim> under(const Body<dim> &body, const UpscalingSettings<dim> &settings,
                                  const SolverSettings &solver = {Method::direct}) const
    {
      return effective_stiffness(space, body, settings, solver);
    }

    FractureNetwork<dim> network;
    TwoLevelMesh<dim> mesh;
    EnrichedSpace<dim> space;
  };

  template <int dim>
  double relative_gap(const SymmetricTensor<4, dim> &found, const SymmetricTensor<4, dim> &exact)
  {
    return (found - exact).norm() / exact.norm();
  }

  template <int dim>
  std::vector<Fracture<dim>> scattered(const unsigned int seed, const std::size_t count,
                                       const double length)
  {
    FractureSet set;
    set.count = count;
    set.min_length = set.max_length = length;
    const Grid<dim> box = cube<dim>(0, 1, 1);
    return random_network<dim>(box.lower, box.upper, {set}, seed);
  }

  template <int dim>
  void check_identities(const int n_networks, const int n_fractures, const int n_cells)
  {
    double asymmetry = 0;
    double hill = 0;
    bool is_ordered = true;
    Body<dim> body = rock<dim>(1, 0.25);
    body.normal_stiffness = constant<dim>(3);
    body.shear_stiffness = constant<dim>(1);
    for (int seed = 1; seed <= n_networks; ++seed)
    {
      const RockMass<dim> mass(cube<dim>(0, 1, n_cells), scattered<dim>(seed, n_fractures, 0.7));
      std::vector<EffectiveStiffness<dim>> bounds;
      for (const Sides sides : {Sides::traction, Sides::displacement})
      {
        std::vector<double> energies;
        const auto &found = bounds.emplace_back(effective_stiffness(
            mass.space, body, {sides}, {Method::direct},
            [&](int, const Displacement<dim> &solution)
            { energies.push_back(solution.strain_energy() + solution.joint_energy()); }));
        asymmetry = std::max(asymmetry, found.asymmetry);
        for (int k = 0; k < found.n_cases; ++k)
          hill = std::max(
              hill,
              std::abs(found.mean_stresses[k] * found.mean_strains[k] / (2 * energies[k]) - 1));
      }
      std::mt19937 random(seed);
      for (int trial = 0; trial < 200; ++trial)
      {
        SymmetricTensor<2, dim> strain;
        for (unsigned int i = 0; i < strain.n_independent_components; ++i)
          strain.access_raw_entry(i) = int(random() % 201) - 100;
        const auto energy = [&](const SymmetricTensor<4, dim> &c) { return strain * (c * strain); };
        is_ordered = is_ordered && energy(bounds[0].tensor) <= energy(bounds[1].tensor) &&
                     energy(bounds[1].tensor) <= energy(body.stiffness({}));
      }
    }
    check_below("asymmetry", asymmetry, 1e-6);
    check_below("error of Hill's identity", hill, 1e-6);
    check("tractions <= displacements <= intact rock", is_ordered);
  }

  /// The mean over both sides of the compliance that the cracks add, against Kachanov's for cracks
  /// that do not interact.
  template <int dim>
  double against_dilute_limit(const int per_side, const double radius, const int n_cells)
  {
    constexpr double nu = 0.25;
    const double normal = dim == 2 ? 2 * numbers::PI * (1 - nu * nu) * radius * radius
                                   : 16. / 3 * (1 - nu * nu) * std::pow(radius, 3);
    const double shear = dim == 2 ? normal : normal / (1 - nu / 2);
    std::mt19937 random(3);
    const auto draw = [&] { return (random() % 2001) / 1000. - 1; };
    std::vector<Fracture<dim>> cracks;
    SymmetricTensor<4, dim> exact;
    for (const Index<dim> &place : cube<dim>(0, 1, per_side).cells())
    {
      Point<dim> centre;
      Tensor<1, dim> n;
      for (int axis = 0; axis < dim; ++axis)
      {
        centre[axis] = 0.1 + 0.8 * (place[axis] + 0.5 + 0.05 * draw()) / per_side;
        n[axis] = draw();
      }
      n /= n.norm();
      if constexpr (dim == 2)
        cracks.push_back(
            {{centre - radius * cross_product_2d(n), centre + radius * cross_product_2d(n)}});
      else
        cracks.push_back(disc(centre, n, radius));
      const SymmetricTensor<2, dim> across = symmetrize(outer_product(n, n));
      exact += (normal - shear) * outer_product(across, across);
      for (int axis = 0; axis < dim; ++axis)
      {
        const auto jump =
            symmetrize(outer_product(n, Tensor<1, dim>(Point<dim>::unit_vector(axis))));
        exact += shear * outer_product(jump, jump);
      }
    }
    const RockMass<dim> mass(cube<dim>(0, 1, n_cells), cracks);
    const Body<dim> body = rock<dim>(1, nu);
    SymmetricTensor<4, dim> added = -1. * invert(body.stiffness({}));
    for (const Sides sides : {Sides::traction, Sides::displacement})
      added += invert(mass.under(body, {sides}, {}).tensor) / 2.;
    return relative_gap(added, exact);
  }
} // namespace

MSXFEM_TEST(stiffness_is_symmetric_and_bounded)
{
  check_identities<2>(seed_count(3), 8, 16);
  check_identities<3>(seed_count(1), 2, 5);
}

MSXFEM_TEST(dilute_cracks_and_discs)
{
  check_below("cracks: error of the added compliance", against_dilute_limit<2>(3, 0.04, 128), 0.05);
  check_below("discs: error of the added compliance", against_dilute_limit<3>(2, 0.11, 22), 0.1);
}

MSXFEM_TEST(bedded_rock_with_a_joint_set)
{
  // Amadei and Goodman: the joints' compliances, over their spacing, add to the rock's.
  const SymmetricTensor<4, 3> intact =
      bedded_stiffness({3, 0.25, 1.5, 0.2, 0.6}, bedding_normal(35, 110));
  Body<3> body;
  body.stiffness = [&](const Point<3> &) { return intact; };
  body.normal_stiffness = constant<3>(8);
  body.shear_stiffness = constant<3>(2);
  std::vector<Fracture<3>> joints;
  for (const double z : {0.27, 0.77})
    joints.push_back(fracture<3>({0, 0, z, 1, 0, z, 1, 1, z, 0, 1, z}));
  const RockMass<3> mass(cube<3>(0, 1, 8), joints);
  SymmetricTensor<4, 3> compliance = invert(intact);
  compliance[2][2][2][2] += 2. / 8;
  compliance[0][2][0][2] += 2. / 2 / 4;
  compliance[1][2][1][2] += 2. / 2 / 4;
  for (const Method method : {Method::direct, Method::ims, Method::cg})
    check_below(
        "error",
        relative_gap(mass.under(body, {Sides::traction}, {method}).tensor, invert(compliance)),
        1e-5);
}

MSXFEM_TEST(a_window_averages_its_own_rock)
{
  const Body<2> body = rock<2>(1, 0.25);
  const std::array<Point<2>, 2> window = {Point<2>(0.26, 0.24), Point<2>(0.75, 0.75)};
  const RockMass<2> mass(cube<2>(0, 1, 32), {fracture<2>({0, 0.11, 0.09, 0})});
  check("a loose corner is refused by name",
        refusal([&] { mass.under(body, {Sides::traction}); }).find("Upscaling/Window") !=
            std::string::npos);
  for (const Sides sides : {Sides::traction, Sides::displacement})
  {
    const EffectiveStiffness<2> found = mass.under(body, {sides, window});
    check("the window lies on nodes", found.window[0] == Point<2>(0.25, 0.25));
    check_below("error against intact rock", relative_gap(found.tensor, body.stiffness({})), 1e-9);
  }

  // Joints at a spacing of 1/8, which the sealed rim hardly disturbs.
  std::vector<Fracture<2>> joints;
  for (double y = 0.07; y < 1; y += 0.125)
    joints.push_back(fracture<2>({0, y, 1, y}));
  Body<2> jointed = body;
  jointed.normal_stiffness = jointed.shear_stiffness = constant<2>(8);
  const RockMass<2> layered(cube<2>(0, 1, 32), joints);
  check_within("modulus across joints / exact",
               layered.under(jointed, {Sides::traction, window}).young_modulus(Point<2>(0, 1)) *
                   (0.9375 + 1),
               0.98, 1.02);
}

MSXFEM_TEST(pressure_in_a_cavity_does_not_count)
{
  // A hole of the area f in plane strain: E / E_0 = 1 / (1 + 3 f), while it is small.
  Cavity<2> hole = circle({0.5, 0.5}, 0.08, 1. / 80);
  hole.pressure = 5e6;
  const FractureNetwork<2> network(cube<2>(0, 1, 80), {}, {{hole}});
  const TwoLevelMesh<2> mesh(network, {8, 8}, MPI_COMM_WORLD);
  const EnrichedSpace<2> space(mesh);
  const double modulus = effective_stiffness(space, rock<2>(1e10, 0.25), {Sides::displacement})
                             .young_modulus(Point<2>(1, 0));
  check_within("added compliance / exact",
               (1e10 / (1 - 0.0625) / modulus - 1) / (3 * numbers::PI * 0.08 * 0.08), 0.93, 1.05);
}
