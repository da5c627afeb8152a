#include "support/contact.h"

#include <msxfem/analysis/stress_intensity.h>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  /// A crack of half-length one at 20 degrees to a unit compression along x, with E = 1000, a
  /// Poisson ratio of 0.25 and a friction angle of 30 degrees (Phan et al. 2003).
  struct InclinedCrack
  {
    static constexpr double angle = numbers::PI / 9;
    const double friction = std::tan(numbers::PI / 6);
    const double normal = std::pow(std::sin(angle), 2);
    const double shear = std::sin(angle) * std::cos(angle);
    const double slip_per_stress = 4 * (1 - 0.0625) / 1000;

    explicit InclinedCrack(const int n)
        : problem(
              cube<2>(-10, 10, n),
              {fracture<2>({-std::cos(angle), -std::sin(angle), std::cos(angle), std::sin(angle)})},
              rock<2>(1000, 0.25), {{}, 8})
    {
    }

    Displacement<2> press(const double stress, const double cohesion = 0)
    {
      Loads<2> loads = remote<2>(uniform_stress<2>({-stress, 0})({}));
      loads.friction_coefficient = constant<2>(friction);
      loads.cohesion = constant<2>(cohesion);
      return problem.solve(loads);
    }

    static double slip(const Displacement<2> &displacement)
    {
      return largest_on_faces(displacement,
                              [](const auto &patch) { return patch.middle.slip.norm(); });
    }

    ContactProblem<2> problem;
  };

  /// The local means of tractions settle to between a hundred and ten thousand times the tolerance.
  SolverSettings close_solve()
  {
    SolverSettings settings;
    settings.tolerance = 1e-11;
    return settings;
  }

  /// A joint in a layer that is sheared along x, under a unit compression and with a shear modulus
  /// of one. Nothing varies along the joint.
  template <int dim>
  struct ShearedLayer
  {
    explicit ShearedLayer(const std::shared_ptr<const FaceLaw<dim>> &law = {})
        : problem(cube<dim>(0, 1, dim == 2 ? 9 : 5), {plane<dim>(0.43)}, make_body(law),
                  {close_solve()})
    {
      loads.initial_stress = uniform_stress<dim>({0, -1, 0});
    }

    static Body<dim> make_body(const std::shared_ptr<const FaceLaw<dim>> &law)
    {
      Body<dim> body = rock<dim>(2, 0, {2, 3});
      for (int side = 0; side < 2 * dim; ++side)
        body.is_fixed[side][1] = true;
      body.shear_stiffness = constant<dim>(10);
      body.contact = law;
      return body;
    }

    /// The top moves diagonally in 3D.
    Displacement<dim> shear_by(const double distance)
    {
      loads.displacement[3][0] = constant<dim>(dim == 2 ? distance : 0.6 * distance);
      if (dim == 3)
        loads.displacement[3][dim - 1] = constant<dim>(0.8 * distance);
      return problem.solve(loads);
    }

    double traction_error(const double distance, const double exact)
    {
      return largest_on_faces(shear_by(distance), [&](const auto &patch)
                              { return patch.shear_traction.norm() - exact; });
    }

    ContactProblem<dim> problem;
    Loads<dim> loads;
  };

  /// Friction falls from 0.6 to 0.3 over a slip of one.
  template <int dim>
  struct SlipWeakening : FaceLaw<dim>
  {
    double strength(const FacePoint<dim> &, const double compression,
                    const double slip) const override
    {
      return compression * (0.6 - 0.3 * std::min(slip, 1.));
    }
  };

  template <int dim>
  void check_layer()
  {
    const std::string name = std::to_string(dim) + "D, ";
    ShearedLayer<dim> layer;
    layer.loads.friction_coefficient = constant<dim>(0.5);
    layer.loads.cohesion = constant<dim>(0.1);
    check_below(name + "stuck", layer.traction_error(0.55, 0.5), 1e-6);
    check_below(name + "sliding", layer.traction_error(2, 0.6), 1e-6);
    check_below(name + "unloaded, with its slip kept", layer.traction_error(1.56, 0.2), 1e-6);
    check_below(name + "sliding back, with its cohesion kept", layer.traction_error(0, 0.6), 1e-6);

    // The top has moved by the slip and 1.1 times the traction.
    ShearedLayer<dim> weakening(std::make_shared<SlipWeakening<dim>>());
    check_below(name + "weakening", weakening.traction_error(0.5 + 1.1 * 0.45, 0.45), 1e-6);
    check_below(name + "weakened", weakening.traction_error(3, 0.3), 1e-6);
  }

  template <int dim>
  void check_block_on_a_slope()
  {
    const std::string name = std::to_string(dim) + "D, ";
    Body<dim> body = rock<dim>(1000, 0.25);
    body.is_fixed[2][1] = true;
    ContactProblem<dim> problem(cube<dim>(0, 1, dim == 2 ? 10 : 5), {plane<dim>(0.4, 0.2)}, body,
                                {close_solve()});
    Loads<dim> loads;
    loads.traction[3][1] = constant<dim>(-1);
    loads.friction_coefficient = constant<dim>(0.21);
    const double energy = problem.solve(loads).strain_energy();
    check_below(name + "error of the tractions",
                largest_on_faces(problem.solver.displacement(),
                                 [](const auto &patch)
                                 {
                                   return std::hypot(patch.normal_traction + 1 / 1.04,
                                                     patch.shear_traction.norm() - 0.2 / 1.04) +
                                          (patch.state != FaceState::stick);
                                 }),
                1e-6);

    loads.friction_coefficient = constant<dim>(0.19);
    const ContactReport<dim> report = problem.solver.solve(loads);
    check(name + "with less friction, the upper block slides",
          report.outcome == ContactReport<dim>::Outcome::no_equilibrium &&
              report.block_centroid[1] > 0.7 && std::abs(report.block_volume - 0.5) < 1e-9);
    check(name + "the last equilibrium is kept",
          std::abs(problem.solver.displacement().strain_energy() / energy - 1) < 1e-12 &&
              problem.solver.shares().stick == 1);
  }

  /// Bending presses a slanted fault with a traction of s - 3, at the distance s along it. If it
  /// slides, it has no friction, and one side is stretched along it.
  double traction_error_in_bending(const int n_cells, const bool slides)
  {
    const Point<2> origin(0, 0.31);
    const Tensor<1, 2> along = Point<2>(1, 0.37) / std::hypot(1, 0.37);
    const Tensor<1, 2> across({-along[1], along[0]});
    Loads<2> loads = prescribed<2>(
        [&](const Point<2> &x)
        {
          const double s = (x - origin) * along;
          const double n = (x - origin) * across;
          return s * n * across + (slides && n > 0 ? s + 1 - n * n / 2 : -n * n / 2) * along;
        });
    loads.initial_stress = uniform_stress<2>({-3, -3});
    loads.friction_coefficient = constant<2>(slides ? 0 : 1);
    ContactProblem<2> problem(cube<2>(0, 1, n_cells), {plane<2>(0.31, 0.37)},
                              rock<2>(1, 0, all_sides<2>()));
    return largest_on_faces(problem.solve(loads),
                            [&](const auto &patch)
                            {
                              const double s = (patch.middle.point - origin) * along;
                              return s < 0.2 || s > 0.85
                                         ? 0
                                         : std::hypot(patch.normal_traction - (s - 3),
                                                      patch.shear_traction.norm());
                            });
  }

  template <int dim>
  void check_rest(const std::vector<Fracture<dim>> &fractures)
  {
    ContactProblem<dim> problem(cube<dim>(0, 1, dim == 2 ? 12 : 5), fractures,
                                rock<dim>(1, 0.25, all_sides<dim>()));
    Loads<dim> loads;
    loads.stress_on_faces = uniform_stress<dim>({-2, -1, -1.5});
    loads.initial_stress = uniform_stress<dim>({-2.7, -1.7, -2.2});
    loads.friction_coefficient = constant<dim>(0.6);
    loads.fracture_pressure = constant<dim>(0.7);
    const Displacement<dim> displacement = problem.solve(loads);
    check_below(
        std::to_string(dim) + "D, jump",
        largest_on_faces(displacement, [](const auto &patch)
                         { return std::abs(patch.middle.opening) + patch.middle.slip.norm(); }),
        1e-7);
  }
} // namespace

MSXFEM_TEST(inclined_crack_slides)
{
  // Away from the tips, where the error is that of the mesh and not of the tip's cells.
  std::vector<double> errors;
  for (const int n : {101, 301})
  {
    InclinedCrack crack(n);
    const Displacement<2> displacement = crack.press(1);
    errors.push_back(largest_on_faces(displacement,
                                      [&](const auto &patch) {
                                        return patch.middle.point.norm() < 0.6
                                                   ? patch.normal_traction / crack.normal + 1
                                                   : 0;
                                      }));
    if (n < 301)
      continue;
    const double drop = crack.shear - crack.friction * crack.normal;
    check_within("slip over the closed form",
                 crack.slip(displacement) / (crack.slip_per_stress * drop), 0.97, 1.03);
    const StressIntensity<2> tip = compute_stress_intensity(displacement).at(0);
    check("K_I is zero", tip.factors[0] == 0);
    check_within("K_II over the closed form",
                 std::abs(tip.factors[1]) / (drop * std::sqrt(numbers::PI)), 0.97, 1.03);
    check_within("Newton steps", crack.problem.report.newton_steps, 3, 15);
  }
  check_below("largest error of the normal traction, 5 cells per half-length", errors[0], 0.02);
  check_below("and with 15", errors[1], 0.02);
}

MSXFEM_TEST(tractions_converge)
{
  for (const bool slides : {false, true})
  {
    const std::string name = slides ? "sliding, " : "stuck, ";
    const double fine = traction_error_in_bending(64, slides);
    check_below(name + "largest error of the traction on 64 cells", fine, 0.01);
    check_within(name + "its order from 16 cells",
                 std::log(traction_error_in_bending(16, slides) / fine) / std::log(4), 0.8, 2.2);
  }
}

MSXFEM_TEST(slip_is_remembered)
{
  InclinedCrack crack(161);
  const double peak = crack.slip(crack.press(1));
  const double drop = crack.shear - crack.friction * crack.normal;
  check_within("slip at 80% of the load, over that at the peak",
               crack.slip(crack.press(0.8)) / peak, 0.999, 1.001);

  // Further down, friction turns round.
  const double left = 0.5 * (crack.shear + crack.friction * crack.normal);
  check_within("slip at half of it, over the closed form",
               crack.slip(crack.press(0.5)) / peak * drop / left, 0.98, 1.02);
  check_within("slip with cohesion, over the closed form",
               InclinedCrack::slip(InclinedCrack(161).press(1, 0.05)) / peak * drop / (drop - 0.05),
               0.99, 1.01);
}

MSXFEM_TEST(sheared_layer)
{
  check_layer<2>();
  check_layer<3>();

  Body<2> body = rock<2>(1e4, 0.25, {2});
  body.is_fixed[3][0] = true;
  ContactProblem<2> problem({{0, 0}, {10, 1}, {40, 5}}, {fracture<2>({0, 0.5, 10, 0.5})}, body);
  Loads<2> loads;
  loads.friction_coefficient = constant<2>(0.6);
  loads.dilation_angle = constant<2>(10);
  loads.traction[3][1] = constant<2>(-1);
  const auto opening_error = [&](const double distance, const double path)
  {
    loads.displacement[3][0] = constant<2>(distance);
    return largest_on_faces(problem.solve(loads),
                            [&](const auto &patch) {
                              return patch.middle.opening / (path * std::tan(numbers::PI / 18)) - 1;
                            });
  };
  check_below("error of the dilation", opening_error(0.1, 0.1), 0.03);
  check_below("and on the way back, which adds to it", opening_error(0.05, 0.15), 0.03);
}

MSXFEM_TEST(friction_holds_a_block_or_not)
{
  check_block_on_a_slope<2>();
  check_block_on_a_slope<3>();

  // A push of twice what friction holds, on a block that is squeezed between two others.
  ContactProblem<2> problem(cube<2>(0, 1, 10), {plane<2>(0.33), plane<2>(0.63)},
                            rock<2>(1000, 0, {2, 3}));
  Loads<2> loads;
  loads.initial_stress = uniform_stress<2>({0, -1});
  loads.friction_coefficient = constant<2>(0.3);
  loads.body_force = [](const Point<2> &x) {
    return Tensor<1, 2>({x[1] > 0.33 && x[1] < 0.63 ? 4. : 0., 0});
  };
  const ContactReport<2> report = problem.solver.solve(loads);
  check("the middle block slides", report.outcome == ContactReport<2>::Outcome::no_equilibrium &&
                                       std::abs(report.block_centroid[1] - 0.48) < 1e-9);
  check_within("the share of the push that cut steps reach", report.load_fraction, 0.45, 0.52);

  SolverSettings hasty;
  hasty.tolerance = 1e-30;
  loads.friction_coefficient = constant<2>(2);
  check("a solver that stalls says so",
        ContactProblem<2>(cube<2>(0, 1, 6), {plane<2>(0.33), plane<2>(0.63)},
                          rock<2>(1000, 0, {2, 3}), {hasty})
                .solver.solve(loads)
                .outcome == ContactReport<2>::Outcome::stalled);
}

MSXFEM_TEST(rock_in_balance_stays_at_rest)
{
  check_rest<2>(awkward_network<2>(3, 8, 12));
  check_rest<3>({disc({0.5, 0.5, 0.5}, Point<3>(1, 2, 3), 0.35),
                 disc({0.4, 0.6, 0.1}, Point<3>(1, 0, 0.2), 0.3)});

  Body<2> body = rock<2>(100, 0, {0, 1, 2});
  body.is_fixed[0][1] = body.is_fixed[1][1] = false;
  body.normal_stiffness = constant<2>(20);
  ContactProblem<2> problem(cube<2>(0, 1, 7), {plane<2>(0.52)}, body);
  Loads<2> loads;
  loads.initial_stress = uniform_stress<2>({-8, -10});
  loads.traction[3][1] = constant<2>(-10);
  loads.fracture_pressure = constant<2>(4);
  loads.friction_coefficient = constant<2>(0.6);
  check_below("a joint opens by pressure over stiffness: error",
              largest_on_faces(
                  problem.solve(loads), [](const auto &patch)
                  { return std::hypot(patch.middle.opening - 0.2, patch.normal_traction + 6); }),
              1e-6);
}

MSXFEM_TEST(contact_refusals)
{
  const auto is_refused = [](const std::string &part, const std::function<void()> &work)
  { return refusal(work).find(part) != std::string::npos; };
  const Grid<2> grid = cube<2>(0, 1, 4);
  const Body<2> body = rock<2>(1, 0.2, {2});
  check("ims", is_refused("ims", [&]
                          { ContactProblem<2>(grid, {plane<2>(0.4)}, body, {{Method::ims}}); }));
  ContactProblem<2> problem(grid, {plane<2>(0.4)}, body);
  check("a second solver",
        is_refused("one ContactSolver", [&] { ContactSolver<2>{problem.system}; }));
  check("a linear solution",
        is_refused("Use ContactSolver", [&]
                   { Displacement<2>(problem.system, {}, problem.system.right_hand_side({})); }));
  Loads<2> loads;
  loads.friction_coefficient = constant<2>(-1);
  check("negative friction", is_refused("fracture 1: the friction", [&] { problem.solve(loads); }));
  LinearSystem<2> linear(problem.space, body);
  check("a body without contact", is_refused("Body::contact", [&] { ContactSolver<2>{linear}; }));
}
