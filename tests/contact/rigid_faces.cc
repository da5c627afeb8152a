// Rigid faces are rigid, and open ones carry and remember nothing.

#include "support/contact.h"

#include <msxfem/analysis/stress_intensity.h>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  template <int dim>
  double largest_jump(const Displacement<dim> &displacement)
  {
    return largest_on_faces(displacement, [](const auto &patch)
                            { return std::abs(patch.middle.opening) + patch.middle.slip.norm(); });
  }

  /// A unit column with E = 1 and no Poisson effect, and a joint in every other cell.
  template <int dim>
  void check_column()
  {
    const std::string name = std::to_string(dim) + "D, ";
    constexpr int n_joints = dim == 2 ? 10 : 3;
    const Grid<dim> grid = cube<dim>(0, 1, 2 * n_joints + 1);
    std::vector<Fracture<dim>> joints;
    joints.reserve(n_joints);
    for (int i = 0; i < n_joints; ++i)
      joints.push_back(plane<dim>((i + 0.4) / n_joints, 0.01));
    Loads<dim> pressed;
    pressed.friction_coefficient = constant<dim>(0.6);
    pressed.traction[3][1] = constant<dim>(-1);
    Body<dim> body = rock<dim>(1, 0, {2});
    const auto shortening = [](const Displacement<dim> &displacement)
    {
      Point<dim> top;
      top[1] = 1;
      return -displacement.at({top})[0].displacement[1];
    };
    {
      ContactProblem<dim> problem(grid, joints, body);
      const Displacement<dim> displacement = problem.solve(pressed);
      check_below(name + "error of the shortening", shortening(displacement) - 1, 1e-4);
      check(name + "no jump is reported", largest_jump(displacement) == 0);
    }

    // Far stiffer than any spring that the mesh could take.
    body.normal_stiffness = constant<dim>(1e4);
    ContactProblem<dim> stiff(grid, joints, body);
    const Displacement<dim> displacement = stiff.solve(pressed);
    check_within(name + "stiff joints shorten it, over the closed form",
                 (shortening(displacement) - 1) * 1e4 / n_joints, 0.97, 1.03);
    check_below(name + "error of their closure",
                largest_on_faces(displacement,
                                 [](const auto &patch) { return 1e4 * patch.middle.opening + 1; }),
                0.01);

    ContactProblem<dim> held(grid, joints, rock<dim>(1, 0.25, all_sides<dim>()));
    Loads<dim> pumped;
    pumped.friction_coefficient = constant<dim>(0.6);
    pumped.initial_stress = uniform_stress<dim>({-2, -2, -2});
    pumped.fracture_pressure = constant<dim>(1);
    check_below(name + "energy of pressure in shut joints", held.solve(pumped).strain_energy(),
                1e-10);
  }

  /// K_II of a crack at 30 degrees to a unit tension, over that of free faces.
  double shear_factor(const double cohesion)
  {
    const double x = std::cos(numbers::PI / 6);
    ContactProblem<2> problem(cube<2>(-8, 8, 121), {fracture<2>({-x, -0.5, x, 0.5})},
                              rock<2>(1e4, 0.25), {{}, 8});
    Loads<2> loads = remote<2>(uniform_stress<2>({0, 1})({}));
    loads.friction_coefficient = constant<2>(0.6);
    loads.cohesion = constant<2>(cohesion);
    return std::abs(compute_stress_intensity(problem.solve(loads)).at(0).factors[1]) /
           (0.5 * x * std::sqrt(numbers::PI));
  }

  /// The pressure on a dilating joint between two stiff blocks, after the upper one has been moved
  /// to these places. The joint's stiffness is one.
  double after_moving(const std::vector<Point<2>> &places)
  {
    Body<2> body = rock<2>(1e3, 0, {2, 3});
    body.normal_stiffness = constant<2>(1);
    ContactProblem<2> problem(cube<2>(0, 1, 5), {plane<2>(0.5)}, body);
    Loads<2> loads;
    loads.friction_coefficient = constant<2>(0.6);
    loads.dilation_angle = constant<2>(std::atan(0.2) * 180 / numbers::PI);
    for (const Point<2> &place : places)
    {
      for (int c = 0; c < 2; ++c)
        loads.displacement[3][c] = constant<2>(place[c]);
      problem.solve(loads);
    }
    return largest_on_faces(problem.solver.displacement(),
                            [](const auto &patch) { return patch.normal_traction; });
  }

  /// Fails in the upper right corner, which is one rank's alone.
  struct FailingLaw : FaceLaw<2>
  {
    double strength(const FacePoint<2> &point, double, double) const override
    {
      if (point.position[0] > 0.97)
        throw std::runtime_error("no strength here");
      return 1;
    }
  };
} // namespace

MSXFEM_TEST(rigid_faces_are_rigid)
{
  check_column<2>();
  check_column<3>();
}

MSXFEM_TEST(open_faces_have_no_cohesion)
{
  check_within("K_II over that of free faces, with as much cohesion as load", shear_factor(1), 0.97,
               1.04);
  check_within("and with a hundred times that", shear_factor(100), 0.97, 1.04);
}

MSXFEM_TEST(open_faces_do_not_dilate)
{
  check_below("lifted and then moved: pressure", after_moving({{0, 0.1}, {2, 0.1}}), 1e-6);
  check_below("both at once", after_moving({{2, 0.1}}), 1e-6);
  check_within("then pressed by 0.1", after_moving({{2, 0.1}, {2, -0.1}}), 0.099, 0.101);

  // It lands half way, and dilates by 0.2 over the other half of the slip.
  check_within("lowered while it moves", after_moving({{0, 0.1}, {2, -0.1}}), 0.295, 0.305);
}

MSXFEM_TEST(an_error_of_the_law_reaches_all_ranks)
{
  Body<2> body = rock<2>(1, 0, {2});
  body.contact = std::make_shared<FailingLaw>();
  ContactProblem<2> problem(cube<2>(0, 1, 32), {fracture<2>({0.8, 0.93, 1, 0.93})}, body);
  Loads<2> loads;
  loads.traction[3][1] = constant<2>(-1);
  std::string message;
  try
  {
    problem.solve(loads);
  }
  catch (const std::exception &error)
  {
    message = error.what();
  }
  check("every rank has the message", message.find("no strength here") != std::string::npos);
}
