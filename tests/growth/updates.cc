// A body that follows its fractures is the one that a fresh start would give.

#include "evolution/growth/growing_body_data.h"
#include "support/contact.h"
#include "support/networks.h"
#include "support/worst.h"

#include <msxfem/growth/extend_traces.h>
#include <msxfem/growth/kink.h>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  /// The awkward network in the lower left ninth of the box, so that most coarse cells stay, and
  /// two traces far from it.
  std::vector<Fracture<2>> shrunk(std::vector<Fracture<2>> fractures)
  {
    for (Fracture<2> &trace : fractures)
      for (Point<2> &point : trace.points)
        point = Point<2>(0.25, 0.25) + point / 3;
    fractures.push_back(fracture<2>({0.71, 0.8, 0.93, 0.9}));
    fractures.push_back(fracture<2>({0.8, 0.1, 0.86, 0.95}));
    return fractures;
  }

  /// Two of the tips, in random directions.
  std::vector<Fracture<2>> with_random_advances(const GrowingBody &body, std::mt19937 &random)
  {
    std::vector<StressIntensity<2>> tips = compute_stress_intensity(body.displacement());
    std::vector<Advance> advances;
    for (int k = 0; k < 2 && !tips.empty(); ++k)
    {
      const auto tip = tips.begin() + random() % tips.size();
      const double angle = (int(random() % 5) - 2) * numbers::PI / 8;
      advances.push_back({tip->fracture, tip->point,
                          (1 + random() % 4) / 48. *
                              (std::cos(angle) * tip->ahead + std::sin(angle) * tip->normal)});
      tips.erase(tip);
    }
    return extend_traces(body.network(), advances).fractures;
  }

  /// The largest difference between entries. One that only one matrix stores counts too.
  double difference(const la::Matrix &a, const la::Matrix &b)
  {
    if (a.n_rows() != b.n_rows())
      return 1;
    double largest = 0;
    for (int i = 0; i < a.n_rows(); ++i)
    {
      std::map<int, double> entries;
      for (const auto &[matrix, sign] : {std::pair(&a, 1), {&b, -1}})
        for (int k = 0; k < matrix->row(i).size; ++k)
          entries[matrix->columns().global(matrix->row(i).columns[k])] +=
              sign * matrix->row(i).values[k];
      for (const auto &entry : entries)
        keep_worst(largest, std::abs(entry.second));
    }
    return largest;
  }

  TwoLevelMesh<2> mesh_of(const std::vector<Fracture<2>> &fractures)
  {
    return {FractureNetwork<2>(cube<2>(0, 1, 36), shrunk(fractures)), {4, 3}, MPI_COMM_WORLD};
  }
} // namespace

MSXFEM_TEST(an_updated_system_equals_a_fresh_one)
{
  double worst_matrix = 0;
  double worst_forces = 0;
  double least_share = 1;
  bool has_same_space = true;
  unsigned int seed = 0;
  unsigned int n_compared = 0;
  check_networks<2>(
      "difference in energy", 1e-6, 14,
      [&](const Grid<2> &, const std::vector<Fracture<2>> &fractures)
      {
        const std::vector<SolverSettings> solvers = {{},
                                                     {Method::direct},
                                                     {Method::ms, CoarseSpace::accurate},
                                                     {Method::cg, CoarseSpace::vertex},
                                                     {Method::ims},
                                                     {Method::ms},
                                                     {Method::cg, CoarseSpace::accurate}};
        GrowingBody::Settings settings{solvers[++seed % solvers.size()], seed % 3 == 0 ? 0.05 : 0};

        // With a tip radius, or in nearly incompressible rock, the two-stage iteration is slow.
        if (settings.solver.method == Method::ims)
          settings.solver.max_iterations = 20000;
        Body<2> body = rock<2>(1, seed % 5 == 0 ? 0.49 : 0.25,
                               seed % 2 == 0 ? std::vector{0, 2} : std::vector<int>());
        Loads<2> loads = remote<2>(unit_symmetric_tensor<2>());
        loads.fracture_pressure = constant<2>(0.5);
        if (seed % 4 == 0)
          loads.initial_stress = uniform_stress<2>({0.3, 0.1});
        if (seed % 3 == 1)
          body.normal_stiffness = body.shear_stiffness = constant<2>(2);

        // Among slivers, the two-stage iteration needs many thousands of steps.
        const TwoLevelMesh<2> mesh =
            mesh_of(settings.solver.method == Method::ims
                        ? std::vector{fracture<2>({0.13, 0.29, 0.87, 0.46})}
                        : fractures);
        GrowingBody growing(mesh, body, settings);
        growing.set_loads(loads);
        std::mt19937 random(seed);
        double worst = 0;

        // The tension may pull a block off a free side. Both bodies must then say so.
        Balance::Outcome outcome = growing.solve().outcome;
        for (int step = 0; step < 3 && outcome == Balance::Outcome::found; ++step)
        {
          growing.set_fractures(with_random_advances(growing, random));
          GrowingBody fresh(mesh.with_network(growing.network()), body, settings);
          fresh.set_loads(loads);
          outcome = growing.solve().outcome;
          if (fresh.solve().outcome != outcome)
            return 1.;
          if (outcome != Balance::Outcome::found)
            break;
          ++n_compared;
          least_share = std::min(least_share, growing.rebuilt_fraction());
          keep_worst(worst_matrix,
                     difference(growing.system().data().matrix, fresh.system().data().matrix));
          la::Vector forces(*growing.data().now->forces);
          forces.add(-1, *fresh.data().now->forces);
          keep_worst(worst_forces, norm(forces) / norm(*fresh.data().now->forces));
          has_same_space =
              has_same_space && growing.n_coarse_unknowns() == fresh.n_coarse_unknowns();
          keep_worst(worst, std::abs(growing.strain_energy() / fresh.strain_energy() - 1));
        }
        return outcome == Balance::Outcome::not_converged ? 1 : worst;
      });
  check("five sixths of the steps are compared", 2 * n_compared >= 5 * seed);
  check_below("difference in K", worst_matrix, 1e-12);
  check_below("difference in the forces", worst_forces, 1e-12);
  check("the coarse spaces are as large", has_same_space);
  check_below("the least share set up again", least_share, 0.15);
}

MSXFEM_TEST(updated_contact_equals_a_fresh_set_up)
{
  // Assembly by FEValues starts afresh after each change, but for the slip.
  unsigned int seed = 0;
  check_networks<2>(
      "difference in energy", 1e-4, 3,
      [&](const Grid<2> &, const std::vector<Fracture<2>> &fractures)
      {
        const Body<2> body = ContactProblem<2>::with_contact(rock<2>(1e3, 0.25, all_sides<2>()));
        Loads<2> loads;
        loads.initial_stress = uniform_stress<2>({-2, -1});
        loads.fracture_pressure = constant<2>(1.2);
        loads.friction_coefficient = constant<2>(0.6);
        const SolverSettings solver{++seed % 3 == 0 ? Method::direct : Method::cg};
        GrowingBody growing(mesh_of(fractures), body, {solver});
        GrowingBody fresh(mesh_of(fractures), body, {solver, 0, true});
        std::mt19937 random(seed);
        double worst = 0;
        growing.set_loads(loads);
        fresh.set_loads(loads);
        for (int step = 0; step < 3; ++step)
        {
          if (step > 0)
          {
            fresh.set_fractures(with_random_advances(growing, random));
            growing.set_fractures(fresh.network().fractures());
          }
          if (!growing.solve().is_found() || !fresh.solve().is_found())
            return 1.;
          keep_worst(worst, std::abs(growing.strain_energy() / fresh.strain_energy() - 1));
        }
        return worst;
      });
}
