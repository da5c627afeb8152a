// Step 6: contact, load steps, and a face law of your own: Barton and Bandis's closure.

#include <msxfem/analysis/openings.h>
#include <msxfem/contact/contact_solver.h>

#include <deal.II/base/mpi.h>

#include <iomanip>
#include <iostream>

using namespace dealii;
using namespace msxfem;

namespace
{
  // A law overrides what differs from Coulomb's: here the closure, which counts from the in-situ
  // state. Friction, cohesion and dilation stay as they are, and the solver takes the derivatives.
  class BartonBandis : public FaceLaw<2>
  {
  public:
    static double hyperbola(const double compression)
    {
      const double initial_stiffness = 1e10;
      const double largest_closure = 5e-4;
      return largest_closure * compression / (initial_stiffness * largest_closure + compression);
    }

    double closure(const FacePoint<2> &point, const double compression) const override
    {
      return hyperbola(compression) - hyperbola(-point.initial_traction);
    }
  };
} // namespace

int main(int argc, char **argv)
try
{
  const Utilities::MPI::MPI_InitFinalize session(argc, argv, 1);
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) != 0)
    std::cout.setstate(std::ios::failbit);

  // A sample of 0.2 m with a joint at 15 degrees stands on rollers. Giving the body a law turns
  // contact on. The upper block is held by friction alone.
  const double slope = std::tan(numbers::PI / 12);
  const Grid<2> grid{{0, 0}, {0.2, 0.2}, {40, 40}};
  const Fracture<2> joint{{{0, 0.07}, {0.2, 0.07 + 0.2 * slope}}};
  const TwoLevelMesh<2> mesh(FractureNetwork<2>(grid, {joint}), {8, 8}, MPI_COMM_WORLD);
  const EnrichedSpace<2> space(mesh);
  Body<2> body;
  body.stiffness = [](const Point<2> &) { return isotropic_stiffness<2>(5e10, 0.25); };
  body.is_fixed[2][1] = true;
  body.contact = std::make_shared<BartonBandis>();
  LinearSystem<2> system(space, body);
  ContactSolver<2> solver(system);

  // The sample starts under 20 MPa from above, and in balance: the joint carries its share of that
  // from the beginning.
  const double load = 2e7;
  Loads<2> loads;
  loads.initial_stress = [=](const Point<2> &) { return SymmetricTensor<2, 2>({0, -load, 0}); };
  loads.traction[3][1] = [=](const Point<2> &) { return -load; };
  loads.friction_coefficient = [](const Point<2> &) { return 0.7; };
  const double normal_stress = load / (1 + slope * slope);
  const double critical_pressure = normal_stress * (1 - slope / 0.7);

  // Each call is a load step, from the last equilibrium. The pressure rises until there is none.
  double pressure = 0;
  double worst = 0;
  ContactReport<2> report;
  while (report.converged())
  {
    pressure += 2.5e6;
    loads.fracture_pressure = [=](const Point<2> &) { return pressure; };
    report = solver.solve(loads);
    if (!report.converged())
      break;
    double volume = 0;
    for (const FracturePatch<2> &patch : compute_openings(solver.displacement()).patches)
      volume += patch.measure * patch.middle.opening;
    const double opening =
        Utilities::MPI::sum(volume, MPI_COMM_WORLD) / (0.2 * std::hypot(1, slope));
    const double exact =
        BartonBandis::hyperbola(normal_stress) - BartonBandis::hyperbola(normal_stress - pressure);
    worst = std::max(worst, std::abs(opening / exact - 1));
    std::cout << std::setprecision(3) << std::setw(4) << pressure / 1e6 << " MPa: opening "
              << 1e6 * opening << " um, exact " << 1e6 * exact << '\n';
  }

  // The solver has cut the last step, and says how much of it the block withstood.
  const bool slides = report.outcome == ContactReport<2>::Outcome::no_equilibrium;
  const double reached = pressure - (1 - report.load_fraction) * 2.5e6;
  std::cout << "the block round (" << report.block_centroid << ") slides above " << reached / 1e6
            << " MPa, exact " << critical_pressure / 1e6 << '\n';
  return slides && worst < 0.02 && std::abs(reached / critical_pressure - 1) < 0.01 ? 0 : 1;
}
catch (const std::exception &error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
