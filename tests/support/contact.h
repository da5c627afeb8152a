#pragma once

#include "base/mpi.h"
#include "support/problem.h"

#include <msxfem/analysis/openings.h>
#include <msxfem/contact/contact_solver.h>

namespace msxfem::testing
{
  /// The steps from a network to a ContactSolver. A body without a law gets Coulomb's.
  template <int dim>
  struct ContactProblem
  {
    struct Options
    {
      SolverSettings settings = {};
      int ratio = dim == 2 ? 4 : 2;
      bool use_fe_values = false;
      MPI_Comm communicator = MPI_COMM_WORLD;
    };

    ContactProblem(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures,
                   Body<dim> body, const Options &options = {})
        : ContactProblem(FractureNetwork<dim>(grid, fractures), std::move(body), options)
    {
    }

    ContactProblem(const FractureNetwork<dim> &network, Body<dim> body, const Options &options = {})
        : mesh(network, cube<dim>(0, 1, options.ratio).n_cells, options.communicator),
          space(mesh, 0, tip_enrichment),
          system(space, with_contact(std::move(body)), {options.use_fe_values}),
          solver(system, options.settings)
    {
    }

    static Body<dim> with_contact(Body<dim> body)
    {
      if (!body.contact)
        body.contact = std::make_shared<FaceLaw<dim>>();
      return body;
    }

    /// Throws if there is no convergence.
    Displacement<dim> solve(const Loads<dim> &loads)
    {
      report = solver.solve(loads);
      if (!report.converged())
        throw std::runtime_error("Contact did not converge.");
      return solver.displacement();
    }

    TwoLevelMesh<dim> mesh;
    EnrichedSpace<dim> space;
    LinearSystem<dim> system;
    ContactSolver<dim> solver;
    ContactReport<dim> report;
  };

  /// The largest size of a function of the patches.
  template <int dim, typename Function>
  double largest_on_faces(const Displacement<dim> &displacement, const Function &function)
  {
    double largest = 0;
    for (const FracturePatch<dim> &patch : compute_openings(displacement).patches)
      largest = std::max<double>(largest, std::abs(function(patch)));
    return mpi::max(largest, MPI_COMM_WORLD);
  }

  /// The plane y = height + slope x, through all of the unit box.
  template <int dim>
  Fracture<dim> plane(const double height, const double slope = 0)
  {
    const double a = height - slope;
    const double b = height + 2 * slope;
    return fracture<dim>(dim == 2 ? std::vector<double>{-1, a, 2, b}
                                  : std::vector<double>{-1, a, -1, 2, b, -1, 2, b, 2, -1, a, 2});
  }

  /// The principal stresses along the axes, everywhere.
  template <int dim>
  Field<dim, dealii::SymmetricTensor<2, dim>> uniform_stress(const std::array<double, 3> &values)
  {
    dealii::SymmetricTensor<2, dim> stress;
    for (int axis = 0; axis < dim; ++axis)
      stress[axis][axis] = values[axis];
    return [stress](const dealii::Point<dim> &) { return stress; };
  }
} // namespace msxfem::testing
