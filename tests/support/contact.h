#pragma once

#include "support/problem.h"

#include <msxfem/analysis/openings.h>
#include <msxfem/contact/contact_solver.h>

namespace msxfem::testing
{
  /// Sees whether friction jams a wedge. From there on, the smallest differences decide the path of
  /// Newton's method, and there may be several equilibria.
  struct FoldWatch
  {
    auto monitor()
    {
      return [this](const NewtonStep &step) { is_met = is_met || step.length < 0.1; };
    }

    bool is_met = false;
  };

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
      report = solver.solve(loads, folds.monitor());
      if (!report.converged())
        throw std::runtime_error("Contact did not converge.");
      return solver.displacement();
    }

    TwoLevelMesh<dim> mesh;
    EnrichedSpace<dim> space;
    LinearSystem<dim> system;
    ContactSolver<dim> solver;
    ContactReport<dim> report;
    FoldWatch folds;
  };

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
