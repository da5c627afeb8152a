// What contact must do on any network, tried on seeded ones that are made to be awkward.

#include "base/mpi.h"
#include "mechanics/contact/load_steps.h"
#include "support/contact.h"
#include "support/networks.h"

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  template <int dim>
  Body<dim> clamped(const double modulus = 1)
  {
    return rock<dim>(modulus, 0.25, all_sides<dim>());
  }

  /// With a pressure of 1.2, some faces open, some slide and some stick.
  template <int dim>
  Loads<dim> pumped(const double pressure, const double unit = 1)
  {
    Loads<dim> loads;
    loads.initial_stress = uniform_stress<dim>({-2 * unit, -unit, -1.5 * unit});
    loads.fracture_pressure = constant<dim>(pressure * unit);
    loads.friction_coefficient = constant<dim>(0.6);
    return loads;
  }

  /// The largest violation of the law and of the balance of forces, while the pressure rises and
  /// falls. It reads the solver's own points, since the output brings its means into the cone.
  template <int dim>
  double violation(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    ContactProblem<dim> problem(grid, fractures, clamped<dim>());
    const SystemData<dim> &system = problem.system.data();
    const ContactEquations<dim> &equations = problem.solver.data().equations;
    const bool is_rough = fractures.size() % 3 == 0;
    std::vector<Tensor<1, dim>> slid(equations.points.size());
    double worst = 0;
    for (const double pressure : {1.2, 0.3})
    {
      Loads<dim> loads = pumped<dim>(pressure);
      const double cohesion = is_rough ? 0.1 : 0;
      loads.cohesion = constant<dim>(cohesion);
      loads.dilation_angle = constant<dim>(is_rough ? 5 : 0);
      problem.solve(loads);

      const auto jumps = equations.tangent.jumps(equations.d);
      typename Tangent<dim>::Vectors tractions;
      double square = 0;
      for (std::size_t q = 0; q < jumps.size(); ++q)
      {
        const auto &patch = system.faces->patches[q / dim];
        const Tensor<1, dim> &t = tractions.emplace_back(equations.points[q].memory.traction);
        if (patch.weight == 0 || patch.is_bonded)
          continue;
        const Tensor<1, dim> &n = patch.geometry->normal;
        const Tensor<1, dim> shear = t - (t * n) * n;
        const Tensor<1, dim> plastic = jumps[q] - equations.points[q].give();
        const double gap = plastic * n;
        const Tensor<1, dim> slip = plastic - gap * n - std::exchange(slid[q], plastic - gap * n);
        const double limit = cohesion - 0.6 * (t * n);

        // No tension and no shear beyond the cone. No overlap, no force across a gap, and all slip
        // dissipates as much as friction can.
        worst = std::max({worst, t * n, shear.norm() - limit});
        const double closed = t * n < -1e-9 ? 1 : 0;
        square += patch.weight *
                  std::pow(std::max(-gap, 0.) + (is_rough ? 0 : -(t * n) * std::abs(gap)) +
                               std::abs(closed * limit * slip.norm() - closed * shear * slip) +
                               std::max(-(shear * slip), 0.),
                           2);
      }
      const la::Vector f(problem.system.right_hand_side(loads));
      la::Vector r(f.map());
      equations.tangent.residual(r, f, equations.d, tractions);
      worst = std::max({worst, std::sqrt(square), norm(r)});
    }
    return mpi::max(worst, MPI_COMM_WORLD);
  }

  /// The share of the energy that faces which cannot slip lose against intact rock.
  template <int dim>
  double softening(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    Loads<dim> loads = prescribed<dim>([](const Point<dim> &x) { return -1. * Tensor<1, dim>(x); });
    const double intact = Problem<dim>(grid, {}, clamped<dim>()).solve(loads).strain_energy();
    loads.initial_stress = uniform_stress<dim>({-100, -100, -100});
    loads.friction_coefficient = constant<dim>(1);
    ContactProblem<dim> problem(grid, fractures, clamped<dim>());
    const Displacement<dim> displacement = problem.solve(loads);
    return problem.solver.shares().open + problem.solver.shares().slip +
           std::abs(1 - displacement.strain_energy() / intact);
  }

  int n_open_networks = 0;

  /// Zero where the faces of the linear solution overlap.
  template <int dim>
  double difference_from_linear(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    Loads<dim> loads = prescribed<dim>([](const Point<dim> &x) { return Tensor<1, dim>(x); });
    loads.fracture_pressure = constant<dim>(1);
    loads.friction_coefficient = constant<dim>(0.6);
    Problem<dim> linear(grid, fractures, clamped<dim>());
    const Displacement<dim> expected = linear.solve(loads);
    ContactProblem<dim> problem(grid, fractures, clamped<dim>());
    const double energy = problem.solve(loads).strain_energy();
    if (compute_openings(expected).overlap_fraction > 0)
      return 0;
    ++n_open_networks;
    return std::abs(energy / expected.strain_energy() - 1);
  }

  /// The difference in energy, per unit of volume and stress, of two runs that must agree. It is
  /// one if their Newton steps differ by more than `slack`.
  template <int dim>
  double difference(ContactProblem<dim> &&a, ContactProblem<dim> &&b, const int slack,
                    const double length = 1, const double stress = 1)
  {
    const double first = a.solve(pumped<dim>(1.2)).strain_energy();
    const double second =
        b.solve(pumped<dim>(1.2, stress)).strain_energy() / stress / std::pow(length, dim);
    const bool is_alike =
        std::abs(int(a.report.newton_steps) - int(b.report.newton_steps)) <= slack;
    return is_alike ? std::abs(first - second) / (first + 1e-6) : 1;
  }

  template <int dim>
  double order_dependence(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    std::vector<Fracture<dim>> turned(fractures.rbegin(), fractures.rend());
    for (std::size_t i = 0; i < turned.size(); i += 2)
      std::reverse(turned[i].points.begin(), turned[i].points.end());
    return difference<dim>({grid, fractures, clamped<dim>()}, {grid, turned, clamped<dim>()}, 0);
  }

  /// Powers of two, so that the geometry's roundoff, which the linear tests cover, is the same.
  template <int dim>
  double unit_dependence(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    constexpr double length = 256;
    constexpr double stress = 1 << 30;
    std::vector<Fracture<dim>> scaled = fractures;
    for (Fracture<dim> &one : scaled)
      for (Point<dim> &point : one.points)
        point *= length;
    return difference<dim>({grid, fractures, clamped<dim>()},
                           {cube<dim>(0, length, n_cells<dim>), scaled, clamped<dim>(stress)}, 0,
                           length, stress);
  }

  template <int dim>
  double rank_dependence(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    typename ContactProblem<dim>::Options alone;
    alone.communicator = MPI_COMM_SELF;
    return difference<dim>({grid, fractures, clamped<dim>()},
                           {grid, fractures, clamped<dim>(), alone}, 1);
  }
} // namespace

MSXFEM_TEST(faces_obey_the_law)
{
  check_networks<2>("violation", 1e-4, 30, violation<2>);
  check_networks<3>("violation", 1e-4, 3, violation<3>);
}

MSXFEM_TEST(stuck_is_intact_and_open_is_linear)
{
  check_networks<2>("softening", 1e-3, 20, softening<2>);
  check_networks<3>("softening", 1e-3, 3, softening<3>);
  check_networks<2>("difference from the linear solve", 1e-3, 20, difference_from_linear<2>);
  check_networks<3>("difference from the linear solve", 1e-3, 3, difference_from_linear<3>);
  check("some networks are open throughout", n_open_networks >= 5);
}

MSXFEM_TEST(contact_ignores_order_and_units)
{
  check_networks<2>("change with the order", 1e-9, 13, order_dependence<2>);
  check_networks<3>("change with the order", 1e-9, 2, order_dependence<3>);
  check_networks<2>("change with the units", 1e-6, 12, unit_dependence<2>);
  check_networks<3>("change with the units", 1e-6, 2, unit_dependence<3>);
}

MSXFEM_TEST(contact_ignores_the_ranks)
{
  check_networks<2>("change with the ranks", 1e-5, 12, rank_dependence<2>);
  check_networks<3>("change with the ranks", 1e-5, 2, rank_dependence<3>);
}

MSXFEM_TEST(contact_with_every_solver)
{
  const Grid<2> grid = cube<2>(0, 1, 24);
  const std::vector<Fracture<2>> fractures = {fracture<2>({0.1, 0.2, 0.55, 0.45, 0.8, 0.9}),
                                              fracture<2>({0.3, 1, 0.62, 0.13}),
                                              fracture<2>({0, 0.5, 0.7, 0.5})};
  const auto against = [&](const std::string &name, const ContactProblem<2>::Options &options)
  {
    check_below(
        name,
        difference<2>({grid, fractures, clamped<2>()}, {grid, fractures, clamped<2>(), options}, 3),
        1e-6);
  };
  against("direct", {{Method::direct}});
  against("the vertex space with the band", {{Method::cg, CoarseSpace::vertex}});
  against("the accurate space", {{Method::cg, CoarseSpace::accurate}});
  against("assembly by FEValues", {{}, 4, true});
}
