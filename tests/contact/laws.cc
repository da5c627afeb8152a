#include "mechanics/contact/face_tractions.h"
#include "mechanics/contact/load_steps.h"
#include "support/specimen.h"

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  template <int dim>
  void check_closure()
  {
    Body<dim> body = Specimen<dim>::column();
    body.normal_stiffness = body.shear_stiffness = constant<dim>(5);
    Fracture<dim> joint = plane<dim>(0.43);
    joint.maximum_closure = 0.1;
    Specimen<dim> sample(body, joint);
    sample.loads.friction_coefficient = constant<dim>(0.6);
    sample.loads.maximum_closure = constant<dim>(7);
    double error = 0;
    for (const double compression : {2., 200., 0.6, 1.})
    {
      const double v = -sample.opening_under(compression);
      error = std::max(error, std::abs(v - (compression - 1) / (5 + (compression - 1) / 0.1)));
    }
    check_below(in_dim<dim>("error of the closure, by the joint's own value"), error, 1e-5);

    // The hyperbola ends at a relief of 0.45, with an opening of 0.9.
    check_below(in_dim<dim>("and far unloaded"), sample.opening_under(0.1) - (0.9 + 0.45 * 20),
                1e-4);
  }

  template <int dim>
  void check_dilation()
  {
    // The top is free to rise.
    Body<dim> body = rock<dim>(2000, 0, {2, 3});
    body.is_fixed[3][1] = false;
    Specimen<dim> sample(body);
    sample.loads.traction[3][1] = constant<dim>(-1);
    sample.loads.friction_coefficient = constant<dim>(0.15);
    sample.loads.dilation_angle = constant<dim>(std::atan(0.1) * 180 / numbers::PI);
    sample.loads.maximum_dilation = constant<dim>(0.05);
    sample.shear_after(0.3);
    check_below(in_dim<dim>("error of the dilation below its limit"), sample.opening() - 0.03,
                3e-4);
    sample.shear_after(2);
    check_below(in_dim<dim>("and at it"), sample.opening() - 0.05, 1e-6);
  }

  template <int dim>
  void check_vein()
  {
    const auto seal = [](Loads<dim> &loads)
    {
      loads.friction_coefficient = constant<dim>(0.5);
      loads.cohesion = constant<dim>(0.2);
      loads.tensile_strength = constant<dim>(0.4);
    };
    Specimen<dim> hung(Specimen<dim>::column());
    seal(hung.loads);
    check(in_dim<dim>("a block hangs from a vein"),
          std::abs(hung.opening_under(-0.39)) < 1e-6 &&
              std::abs(hung.normal_traction() - 0.39) < 1e-6 &&
              hung.problem.solver.shares().stick == 1);
    hung.loads.traction[3][1] = constant<dim>(0.43);
    const ContactReport<dim> report = hung.problem.solver.solve(hung.loads);
    check(in_dim<dim>("until the load is its strength"),
          report.outcome == ContactReport<dim>::Outcome::no_equilibrium &&
              std::abs(report.load_fraction - 0.25) < 0.04);

    // Without the vein's giving way, the traction is 2 * lift - 1.
    const auto traction_after = [](Specimen<dim> &sample, const double lift)
    {
      sample.loads.displacement[3][1] = constant<dim>(lift);
      sample.problem.solve(sample.loads);
      return sample.normal_traction();
    };
    Specimen<dim> pulled(rock<dim>(2, 0, {2, 3}));
    seal(pulled.loads);
    check_below(in_dim<dim>("pulled"), traction_after(pulled, 0.69) - 0.38, 1e-6);
    check(in_dim<dim>("broken"), traction_after(pulled, 0.71) == 0 &&
                                     std::abs(pulled.opening() - 0.21) < 1e-6 &&
                                     pulled.problem.solver.shares().open == 1);
    check_below(in_dim<dim>("shut again"), traction_after(pulled, 0) + 1, 1e-6);
    check_below(in_dim<dim>("and not healed"), traction_after(pulled, 0.6), 1e-6);

    // A pressure of 1.3 leaves an effective tension of 0.3.
    Specimen<dim> sheared(Specimen<dim>::layer());
    seal(sheared.loads);
    sheared.loads.fracture_pressure = constant<dim>(1.3);
    check(in_dim<dim>("it coheres under tension"),
          std::abs(sheared.shear_after(0.19) - 0.19) < 1e-6 &&
              std::abs(sheared.normal_traction() - 0.3) < 1e-6);

    // The sides pin the faces together.
    sheared.shear_after(0.21);
    const ContactShares shares = sheared.problem.solver.shares();
    check(in_dim<dim>("and opens when it slides"), shares.open > 0.5 && shares.stick == 0);
  }

  /// Dieterich's law with ageing. The state is the age of the contacts, and the last velocity.
  template <int dim>
  struct RateAndState : FaceLaw<dim>
  {
    static constexpr double a = 0.015, b = 0.01, distance = 0.01, v0 = 1e-3;

    static double velocity(const FacePoint<dim> &point, const double slip)
    {
      return point.time_step > 0 ? (slip - point.earlier_slip) / point.time_step : point.state[1];
    }

    double strength(const FacePoint<dim> &point, const double compression,
                    const double slip) const override
    {
      const double rest = point.friction_coefficient + b * std::log(v0 * point.state[0] / distance);
      return compression * a * std::asinh(velocity(point, slip) / (2 * v0) * std::exp(rest / a));
    }

    FaceVariables initial_state(const FacePoint<dim> &) const override
    {
      return {{distance / v0, v0, 0}};
    }

    /// The third variable is a clock.
    FaceVariables next_state(const FacePoint<dim> &point, double, const double slip) const override
    {
      const double age =
          (point.state[0] + point.time_step) / (1 + (slip - point.earlier_slip) / distance);
      return {{age, velocity(point, slip), point.state[2] + point.time_step}};
    }
  };

  template <int dim>
  void check_rate_and_state()
  {
    using Law = RateAndState<dim>;
    Body<dim> body = Specimen<dim>::layer();
    body.stiffness = rock<dim>(2e4, 0).stiffness;
    body.normal_stiffness = constant<dim>(1e3);
    body.contact = std::make_shared<Law>();
    Specimen<dim> sample(body, plane<dim>(0.43), 1e-13);
    sample.loads.friction_coefficient = constant<dim>(0.6);
    double top = 0;
    const auto drive = [&](const double velocity, const double distance, const int n_steps)
    {
      sample.loads.time_step = distance / velocity;
      double friction = 0;
      for (int step = 0; step < n_steps; ++step)
        friction = sample.shear_after(top += distance);
      return friction;
    };
    check_below(in_dim<dim>("error of the steady friction"), drive(Law::v0, 0.1, 3) - 0.6, 1e-5);
    sample.loads.time_step = 0;
    check_below(in_dim<dim>("which stays while no time passes"), sample.shear_after(top) - 0.6,
                1e-5);
    check_within(in_dim<dim>("direct effect / a ln 10"),
                 (drive(10 * Law::v0, 5e-5, 2) - 0.6) / (Law::a * std::log(10)), 0.98, 1);
    check_below(in_dim<dim>("error of the new steady friction"),
                drive(10 * Law::v0, 0.1, 6) - 0.6 - (Law::a - Law::b) * std::log(10), 1e-5);
  }

  /// The tractions at tips scatter most, and must not break a vein before its time.
  template <int dim>
  void check_vein_with_tips()
  {
    bool is_right = true;
    for (const double slope : {0., 0.4})
    {
      Fracture<dim> vein;
      if constexpr (dim == 2)
        vein = fracture<2>({-1, 0.03 - slope, 1, 0.03 + slope});
      else
        vein = disc({0, 0.03, 0}, Point<3>(-slope, 1, 0) / std::hypot(1, slope), 1, 16);
      vein.tensile_strength = 1;
      vein.cohesion = 2 * slope;
      ContactProblem<dim> problem(cube<dim>(-2, 2, dim == 2 ? 31 : 7), {vein},
                                  rock<dim>(1000, 0.25));
      for (const double load : {0.95, 1.05})
      {
        problem.solve(remote<dim>(uniform_stress<dim>({0, load * (1 + slope * slope), 0})({})));
        const ContactShares shares = problem.solver.shares();
        is_right &= load < 1 ? shares.stick == 1 : shares.open > 0.95;
      }
    }
    check(in_dim<dim>("one with tips bursts within 5% of its strength"), is_right);
  }

  /// In SI units, and with a first step that starts without any stress.
  template <int dim>
  void check_in_metres()
  {
    Grid<dim> grid = cube<dim>(0, 10, dim == 2 ? 41 : 5);
    const auto level = [](const double y)
    {
      return fracture<dim>(dim == 2 ? std::vector<double>{0, y, 10, y}
                                    : std::vector<double>{0, y, 0, 10, y, 0, 10, y, 10, 0, y, 10});
    };
    Body<dim> body = rock<dim>(2.5e10, 0.25);
    for (int side = 0; side < 2 * dim; ++side)
      body.is_fixed[side][side / 2] = side != 3;
    body.normal_stiffness = body.shear_stiffness = constant<dim>(1e10);
    Loads<dim> loads;
    loads.initial_stress = uniform_stress<dim>({-5e6, -5e6, -5e6});
    loads.friction_coefficient = constant<dim>(0.6);
    loads.maximum_closure = constant<dim>(1e-3);
    loads.traction[3][1] = constant<dim>(-25e6);
    check_below(in_dim<dim>("error of the closure"),
                largest_on_faces(ContactProblem<dim>(grid, {level(5.2)}, body).solve(loads),
                                 [](const auto &patch)
                                 { return patch.middle.opening / (-2e-3 / 3) - 1; }),
                1e-5);

    grid.upper[1] = 1;
    grid.n_cells[0] = dim == 2 ? 100 : 10;
    grid.n_cells[1] = dim == 2 ? 11 : 3;
    body = rock<dim>(2.5e10, 0.25, {2, 3});
    body.is_fixed[3][1] = false;
    ContactProblem<dim> problem(grid, {level(0.5)}, body);
    loads = {};
    weaken(loads, 0.8, 0.4, 0.01);
    loads.traction[3][1] = constant<dim>(-1e6);
    bool has_jumped = false;
    for (int step = 1; step <= 4; ++step)
    {
      loads.displacement[3][0] = constant<dim>(0.001 * step);
      problem.solve(loads);
      has_jumped |= !problem.report.runaway_fractures.empty();
    }
    check_below(in_dim<dim>("error of the friction"),
                largest_on_faces(problem.solver.displacement(),
                                 [](const auto &patch)
                                 {
                                   return std::abs(patch.middle.point[0] - 5) > 2
                                              ? 0
                                              : patch.slip_tendency() -
                                                    (0.8 - 40 * patch.middle.slip.norm());
                                 }),
                1e-4);
    check(in_dim<dim>("which falls without a jump"), !has_jumped);
  }
} // namespace

MSXFEM_TEST(joints_close_and_dilate_within_limits)
{
  check_closure<2>();
  check_closure<3>();
  check_dilation<2>();
  check_dilation<3>();
}

MSXFEM_TEST(veins_hold_until_they_break)
{
  check_vein<2>();
  check_vein<3>();
  check_vein_with_tips<2>();
  check_vein_with_tips<3>();
}

MSXFEM_TEST(rate_and_state_friction)
{
  check_rate_and_state<2>();
  check_rate_and_state<3>();
}

MSXFEM_TEST(the_state_of_a_law_follows_parts_and_growth)
{
  struct Clock : FaceLaw<2>
  {
    FaceVariables initial_state(const FacePoint<2> &) const override { return {{100}}; }
    FaceVariables next_state(const FacePoint<2> &point, double, double) const override
    {
      return {{point.state[0] + point.time_step}};
    }
  };
  Body<2> body = Specimen<2>::layer();
  body.contact = std::make_shared<Clock>();
  Specimen<2> sample(body);
  auto &equations = sample.problem.solver.data().equations;
  const auto all_show = [&](const double time)
  {
    bool does = true;
    equations.for_each_point(
        [&](const std::size_t q)
        { does &= std::abs(equations.points[q].memory.variables[0] - time) < 1e-12; });
    return does;
  };
  weaken(sample.loads, 0.6, 0.3, 0.01);
  sample.loads.time_step = 8;
  sample.shear_after(1);
  check("the parts of a step share its time", sample.problem.report.n_cuts > 0 && all_show(108));
  const double up = compute_openings(sample.problem.solver.displacement()).patches[0].normal[1];
  double error = 0;
  for (const auto &patch : read_tractions(equations).patches)
    error = std::max(error, std::abs(patch.frictional_slip[0] * up - 0.7));
  check_below("error of the frictional slip", error, 1e-6);

  for (ContactPoint<2> &point : equations.points)
    point.memory = {{}, {}, {}, 0, FaceState::open};
  sample.loads.tensile_strength = constant<2>(5);
  sample.loads.displacement[3][1] = constant<2>(1);
  sample.shear_after(0);
  check("new faces start afresh, without tensile strength",
        all_show(108) && sample.normal_traction() < 1e-6 &&
            sample.problem.solver.shares().open > 0.5);
}

MSXFEM_TEST(values_of_laws_are_checked)
{
  using Setting = std::pair<Field<2> Loads<2>::*, double>;
  using L = Loads<2>;
  for (const std::vector<Setting> &settings : std::vector<std::vector<Setting>>{
           {{&L::residual_friction, 0.3}},
           {{&L::weakening_distance, 0.1}},
           {{&L::residual_friction, -0.1}, {&L::weakening_distance, 0.1}},
           {{&L::residual_friction, 0.7}, {&L::weakening_distance, 0.1}},
           {{&L::residual_friction, 0.3}, {&L::weakening_distance, -1}},
           {{&L::maximum_closure, 0}},
           {{&L::maximum_closure, 0.1}},
           {{&L::maximum_dilation, -1}},
           {{&L::tensile_strength, -1}}})
  {
    Fracture<2> joint = plane<2>(0.43);
    joint.place = "joints.csv, line 2";
    Specimen<2> sample(Specimen<2>::layer(), joint);
    sample.loads.friction_coefficient = constant<2>(0.6);
    for (const auto &[field, value] : settings)
      sample.loads.*field = constant<2>(value);
    std::string message = refusal([&] { sample.shear_after(0.1); });
    if (const std::size_t at = message.find(" at ("); at != std::string::npos)
      message.erase(at, message.find(')', at) + 1 - at);
    check(message, !message.empty());
  }
}

MSXFEM_TEST(laws_in_metres)
{
  check_in_metres<2>();
  check_in_metres<3>();
}
