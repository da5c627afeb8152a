// Step 7: growth by a criterion of your own, in rock that splits most easily along its bedding.

#include <msxfem/growth/extend_traces.h>
#include <msxfem/growth/growing_body.h>
#include <msxfem/growth/kink.h>

#include <deal.II/base/mpi.h>

#include <iomanip>
#include <iostream>

using namespace dealii;
using namespace msxfem;

namespace
{
  const Point<2> bedding(std::cos(numbers::PI / 6), std::sin(numbers::PI / 6));

  // A criterion turns a tip's factors into a direction, or none. This one compares two ways on:
  // through the rock, in the best direction, and along the bedding, which is a third as tough.
  std::optional<Tensor<1, 2>> choose_direction(const StressIntensity<2> &tip)
  {
    const double toughness = 1.5e6;
    const Kink best = greatest_hoop_stress(tip);
    const Tensor<1, 2> along = std::copysign(1., bedding * tip.ahead) * bedding;
    const double angle = std::atan2(along * tip.normal, along * tip.ahead);
    const double on_bedding =
        std::cos(angle / 2) * (tip.factors[0] * std::pow(std::cos(angle / 2), 2) -
                               1.5 * tip.factors[1] * std::sin(angle));
    if (std::max(3 * on_bedding, best.intensity) < toughness)
      return {};
    return 3 * on_bedding > best.intensity ? along : best.direction;
  }
} // namespace

int main(int argc, char **argv)
try
{
  const Utilities::MPI::MPI_InitFinalize session(argc, argv, 1);
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) != 0)
    std::cout.setstate(std::ios::failbit);

  // A GrowingBody stands for the space, the system and the solver of the earlier steps. It takes a
  // body with contact too.
  const Grid<2> grid{{-15, -15}, {15, 15}, {200, 200}};
  const Fracture<2> flaw{{{-0.4, 0}, {0.4, 0}}};
  Body<2> rock;
  rock.stiffness = [](const Point<2> &) { return isotropic_stiffness<2>(2e10, 0.25); };
  GrowingBody body({FractureNetwork<2>(grid, {flaw}), {8, 8}, MPI_COMM_WORLD}, rock, {});

  // This pressure would not drive the flaw through the rock itself. New faces carry it too.
  const double pressure = 1e6;
  Loads<2> loads;
  loads.fracture_pressure = [=](const Point<2> &) { return pressure; };
  body.set_loads(loads);

  // Each step solves, asks the criterion, and hands the longer traces back. extend_traces() ends a
  // tip on whatever it runs into, and the body sets up again only round the tips that moved.
  std::vector<StressIntensity<2>> tips;
  for (int step = 1; body.solve().is_found(); ++step)
  {
    tips = compute_stress_intensity(body.displacement());
    std::vector<Advance> advances;
    for (const StressIntensity<2> &tip : tips)
      if (const auto direction = choose_direction(tip))
        advances.push_back({tip.fracture, tip.point, 0.4 * *direction});
    if (advances.empty() || step > 5)
      break;
    body.set_fractures(extend_traces(body.network(), advances).fractures);
    std::cout << std::setprecision(2) << "step " << step << ": " << advances.size()
              << " tips move, " << 100 * body.rebuilt_fraction()
              << "% of the coarse cells are set up again\n";
  }

  // The fracture is now nearly a straight crack along the bedding, whose K_I is known.
  const double half_length = (tips.at(1).point - tips.at(0).point).norm() / 2;
  const double ratio = tips[0].factors[0] / (pressure * std::sqrt(numbers::PI * half_length));
  std::cout << std::setprecision(3) << "half-length " << half_length << " m, K_I / exact " << ratio
            << '\n';
  return half_length > 2.3 && std::abs(ratio - 1) < 0.05 ? 0 : 1;
}
catch (const std::exception &error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
