#pragma once

#include "support/contact.h"

namespace msxfem::testing
{
  template <int dim>
  std::string in_dim(const std::string &what)
  {
    return std::to_string(dim) + "D, " + what;
  }

  inline SolverSettings with_tolerance(const double tolerance)
  {
    SolverSettings settings;
    settings.tolerance = tolerance;
    return settings;
  }

  /// Over all faces.
  template <int dim, typename Function>
  double mean_on_faces(const Displacement<dim> &displacement, const Function &function)
  {
    std::vector<double> sums(2);
    for (const FracturePatch<dim> &patch : compute_openings(displacement).patches)
    {
      sums[0] += patch.measure * function(patch);
      sums[1] += patch.measure;
    }
    mpi::sum(sums, MPI_COMM_WORLD);
    return sums[0] / sums[1];
  }

  /// A joint across a unit cube under a unit compression. The shear modulus is 1, and Young's is 2.
  template <int dim>
  struct Specimen
  {
    explicit Specimen(const Body<dim> &body, const Fracture<dim> &joint = plane<dim>(0.43),
                      const double tolerance = 1e-11)
        : problem(cube<dim>(0, 1, dim == 2 ? 9 : 3), {joint}, body, {with_tolerance(tolerance)})
    {
      loads.initial_stress = uniform_stress<dim>({0, -1, 0});
    }

    /// For shear: a spring of stiffness one that drags a slider.
    static Body<dim> layer()
    {
      Body<dim> body = rock<dim>(2, 0, {2, 3});
      for (int side = 0; side < 2 * dim; ++side)
        body.is_fixed[side][1] = true;
      return body;
    }

    /// For a traction on the top.
    static Body<dim> column()
    {
      Body<dim> body = rock<dim>(2, 0, {2});
      for (int side = 0; side < 2 * dim; ++side)
        body.is_fixed[side][side / 2] = side != 3;
      return body;
    }

    /// In 3D the top moves diagonally.
    void move_top(const double distance)
    {
      loads.displacement[3][0] = constant<dim>(dim == 2 ? distance : 0.6 * distance);
      if (dim == 3)
        loads.displacement[3][dim - 1] = constant<dim>(0.8 * distance);
    }

    double shear_after(const double distance)
    {
      move_top(distance);
      return mean_on_faces(problem.solve(loads),
                           [](const auto &patch) { return patch.shear_traction.norm(); });
    }

    double opening_under(const double compression)
    {
      loads.traction[3][1] = constant<dim>(-compression);
      problem.solve(loads);
      return opening();
    }

    double opening() const
    {
      return mean_on_faces(problem.solver.displacement(),
                           [](const auto &patch) { return patch.middle.opening; });
    }

    double normal_traction() const
    {
      return mean_on_faces(problem.solver.displacement(),
                           [](const auto &patch) { return patch.normal_traction; });
    }

    bool has_jumped() const { return problem.report.runaway_fractures == std::vector{0}; }

    ContactProblem<dim> problem;
    Loads<dim> loads;
  };

  template <int dim>
  void weaken(Loads<dim> &loads, const double peak, const double residual, const double distance)
  {
    loads.friction_coefficient = constant<dim>(peak);
    loads.residual_friction = constant<dim>(residual);
    loads.weakening_distance = constant<dim>(distance);
  }
} // namespace msxfem::testing
