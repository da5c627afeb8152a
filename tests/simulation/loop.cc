#include "support/problem.h"

#include <msxfem/simulation.h>

#include <filesystem>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  /// A layer with a shear modulus of one and a level joint of friction 0.5, under a unit
  /// compression. Its top is moved by 1, 2, 3 and back to 1.1, so the joint slides both ways.
  template <int dim>
  Case<dim> sheared_layer()
  {
    constexpr int up = dim - 1;
    Case<dim> setup;
    setup.grid = cube<dim>(0, 1, dim == 2 ? 9 : 5);
    setup.coarsening_ratio.fill(3);
    setup.fractures = {dim == 2 ? fracture<dim>({0, 0.43, 1, 0.43})
                                : fracture<dim>({0, 0, 0.43, 1, 0, 0.43, 1, 1, 0.43, 0, 1, 0.43})};
    setup.body = rock<dim>(2, 0, {2 * up, 2 * up + 1});
    setup.body.is_fixed[0][up] = setup.body.is_fixed[1][up] = true;
    setup.body.contact = std::make_shared<FaceLaw<dim>>();
    setup.solver.tolerance = 1e-10;
    setup.n_steps = 4;
    setup.loads_at = [](const double t)
    {
      Loads<dim> loads;
      loads.initial_stress = [](const Point<dim> &)
      {
        SymmetricTensor<2, dim> stress;
        stress[up][up] = -1;
        return stress;
      };
      loads.friction_coefficient = constant<dim>(0.5);
      loads.displacement[2 * up + 1][0] = constant<dim>(t < 1 ? 4 * t : 1.1);
      return loads;
    };
    setup.loads = setup.loads_at(1);
    return setup;
  }

  /// The rock takes 0.5 of the top's motion, in the direction in which the joint last slid.
  template <int dim>
  double error_of_slip(const StepResult<dim> &result)
  {
    const std::array<double, 4> exact = {0.5, 1.5, 2.5, 1.6};
    return std::abs(result.fractures().at(0).mean_slip - exact.at(result.step - 1));
  }

  template <int dim>
  void check_resuming()
  {
    const std::string in = " in " + std::to_string(dim) + "D";
    Simulation<dim> first(sheared_layer<dim>(), MPI_COMM_SELF);
    for (int step = 0; step < 3; ++step)
      first.advance();
    const std::string checkpoint = first.checkpoint();

    Simulation<dim> second(sheared_layer<dim>(), MPI_COMM_WORLD);
    check("it resumes" + in, second.resume(checkpoint));
    check("one step is left" + in, second.advance() && !second.advance());
    check_below("error of the slip" + in, error_of_slip(second.result()), 1e-5);

    // A program's case has no keys to tell it by.
    Case<dim> stiffer = sheared_layer<dim>();
    stiffer.body.stiffness = rock<dim>(3, 0).stiffness;
    Simulation<dim> other(stiffer, MPI_COMM_WORLD);
    check("other rock starts again" + in,
          !other.resume(checkpoint) && other.advance() && other.result().step == 1);
  }
} // namespace

MSXFEM_TEST(a_simulation_is_stepped_in_memory)
{
  Simulation<2> simulation(sheared_layer<2>(), MPI_COMM_WORLD);
  unsigned int n_steps = 0;
  bool is_exact = true;
  while (simulation.advance())
  {
    const StepResult<2> &result = simulation.result();
    is_exact = error_of_slip(result) < 1e-5 && is_exact && result.step == ++n_steps &&
               result.t == n_steps / 4. && result.ending.has_value() == (n_steps == 4);
  }
  check("each of four steps has its slip", is_exact && n_steps == 4);
  check("the run is complete", simulation.result().ending == Ending::complete);
  check_below("error of the force", simulation.result().reactions[3][0] + 0.5, 1e-5);
  check("no folder is written", !std::filesystem::exists("output"));
}

MSXFEM_TEST(a_simulation_resumes_on_other_ranks)
{
  check_resuming<2>();
  check_resuming<3>();
}

MSXFEM_TEST(load_cases_resume)
{
  Case<2> setup;
  setup.grid = cube<2>(0, 1, 8);
  setup.coarsening_ratio = {4, 4};
  setup.fractures = {fracture<2>({0, 0.43, 1, 0.43})};
  setup.body = rock<2>(1, 0);
  setup.body.normal_stiffness = setup.body.shear_stiffness = constant<2>(0.5);
  setup.upscaling.sides = UpscalingSides::traction;
  Simulation<2> first(setup, MPI_COMM_SELF);
  first.advance();
  first.advance();

  Simulation<2> second(setup, MPI_COMM_WORLD);
  check("the last case is left",
        second.resume(first.checkpoint()) && second.advance() && !second.advance());

  // The joint adds one over its stiffness to the compliance across it.
  const auto compliance = second.result().effective.value().compliance();
  check_below("error of the compliances",
              std::abs(compliance[0][0] - 1) + std::abs(compliance[1][1] - 3) +
                  std::abs(compliance[2][2] - 4),
              1e-5);
}
