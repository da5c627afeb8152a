#include "support/specimen.h"

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  /// The strength falls from 0.6 to 0.3 with the slope w. The top has moved by slip + traction.
  template <int dim>
  void check_slider()
  {
    double error = 0;
    bool is_told = true;
    for (const double w : {0.1, 0.95, 1.05, 30.})
      for (const bool is_one_step : {false, true})
      {
        Specimen<dim> slider(Specimen<dim>::layer(), plane<dim>(0.43), SolverSettings().tolerance);
        weaken(slider.loads, 0.6, 0.3, 0.3 / w);
        for (const double top : is_one_step ? std::vector{4.} : std::vector{0.599, 0.601, 0.61, 4.})
        {
          const double exact = top < 0.6 ? top
                               : w > 1   ? 0.3
                                         : std::max(0.6 - w * (top - 0.6) / (1 - w), 0.3);
          error = std::max(error, std::abs(slider.shear_after(top) - exact));
          is_told &= slider.has_jumped() == (w > 1 && (is_one_step || top == 0.601));
        }
      }
    check_below(in_dim<dim>("error of the traction"), error, 1e-5);
    check(in_dim<dim>("it jumps at the peak, if it weakens faster than the spring"), is_told);
  }

  /// A fault of radius one in a box, under a shear of 0.5 and a compression of 1.
  template <int dim>
  struct Fault
  {
    static Fracture<dim> shape()
    {
      if constexpr (dim == 2)
        return fracture<2>({-1, 0.03, 1, 0.03});
      else
        return disc({0, 0.03, 0}, Point<3>(0, 1, 0), 1, 16);
    }

    explicit Fault(const std::vector<Fracture<dim>> &fractures = {shape()})
        : problem(dim == 2 ? cube<dim>(-5, 5, 61) : cube<dim>(-2, 2, 9), fractures,
                  rock<dim>(2500, 0.25, all_sides<dim>()))
    {
      SymmetricTensor<2, dim> stress = -unit_symmetric_tensor<dim>();
      stress[0][1] = 0.5;
      loads.initial_stress = [stress](const Point<dim> &) { return stress; };
    }

    /// The largest slip.
    double press(const double pressure)
    {
      loads.fracture_pressure = constant<dim>(pressure);
      return largest_on_faces(problem.solve(loads),
                              [](const auto &patch) { return patch.middle.slip.norm(); });
    }

    ContactProblem<dim> problem;
    Loads<dim> loads;
  };

  /// It begins to slide at a pressure of 1 / 6.
  template <int dim>
  void check_fault()
  {
    Fault<dim> worn;
    worn.loads.friction_coefficient = constant<dim>(0.4);
    const double after_a_jump = worn.press(0.18);

    Fault<dim> brittle;
    weaken(brittle.loads, 0.6, 0.4, 2e-5);
    check_below(in_dim<dim>("slip before the peak"), brittle.press(0.16), 1e-12);
    check_within(in_dim<dim>("slip after it / that of the residual friction"),
                 brittle.press(0.18) / after_a_jump, 0.99, 1.001);
    check(in_dim<dim>("which was a jump"),
          brittle.problem.report.runaway_fractures == std::vector{0});

    Fault<dim> gentle;
    weaken(gentle.loads, 0.6, 0.4, 6e-4);
    check(in_dim<dim>("with a long weakening distance there is none"),
          gentle.press(0.18) < 0.2 * after_a_jump &&
              gentle.problem.report.runaway_fractures.empty());
  }
} // namespace

MSXFEM_TEST(a_slider_weakens_or_jumps)
{
  check_slider<2>();
  check_slider<3>();
}

MSXFEM_TEST(a_fault_runs_away)
{
  check_fault<2>();
  check_fault<3>();
}

// A fault runs away once it slides over 1.158 G / (1 - nu) / w, whatever
// the shape of its load. Here that is all of it, if w is 772.
MSXFEM_TEST(a_fault_runs_away_at_its_nucleation_length)
{
  for (const double w : {0.9, 1.1})
  {
    Fault<2> fault;
    weaken(fault.loads, 0.6, 0.4, 0.2 * (5. / 6) / (772 * w));
    fault.press(0.168);
    check(w < 1 ? "a tenth below it, stable" : "a tenth above it, a jump",
          fault.problem.report.runaway_fractures.empty() == (w < 1));
  }
}

MSXFEM_TEST(only_the_fracture_that_jumps_is_named)
{
  std::vector<Fracture<2>> fractures = {
      fracture<2>({-3, 2.03, -1, 2.03}), fracture<2>({-1.5, 0.03, 1.5, 0.03}),
      fracture<2>({1, -2.5, 3, -2.4}), fracture<2>({-0.5, -1, 0.8, 1.2})};
  fractures[1].weakening_distance = 2e-5;
  Fault<2> network(fractures);
  weaken(network.loads, 0.6, 0.4, 2e-3);
  std::vector<int> named;
  for (const double pressure : {0.1, 0.2, 0.3, 0.4})
  {
    network.press(pressure);
    const std::vector<int> &now = network.problem.report.runaway_fractures;
    named.insert(named.end(), now.begin(), now.end());
  }
  check("the brittle one",
        !named.empty() && std::count(named.begin(), named.end(), 1) == int(named.size()));
  check_below("error of the friction where it slides",
              largest_on_faces(network.problem.solver.displacement(),
                               [](const auto &patch)
                               {
                                 return patch.fracture == 1 && patch.middle.slip.norm() > 1e-4 &&
                                                patch.state == FaceState::slip
                                            ? patch.slip_tendency() - 0.4
                                            : 0;
                               }),
              1e-6);
}

MSXFEM_TEST(a_block_slides_once_it_has_weakened)
{
  Body<2> body = rock<2>(1000, 0.25);
  body.is_fixed[2][1] = true;
  ContactProblem<2> problem(cube<2>(0, 1, 10), {plane<2>(0.4, 0.2)}, body);
  Loads<2> loads;
  loads.traction[3][1] = constant<2>(-1);

  // On the slope of 0.2, the left half is too weak for its share, and slips until the right one
  // takes the rest.
  weaken(loads, 0, 0.01, 1);
  loads.friction_coefficient = [](const Point<2> &x) { return x[0] < 0.5 ? 0.15 : 0.35; };
  check("with a long weakening distance it stands", problem.solver.solve(loads).converged());
  loads.weakening_distance = constant<2>(1e-6);
  check("with a short one it slides",
        problem.solver.solve(loads).outcome == ContactReport<2>::Outcome::no_equilibrium);
}
