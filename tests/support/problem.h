#pragma once

#include "support/test.h"

#include <msxfem/analysis/displacement.h>
#include <msxfem/solver/solver.h>

#include <random>

namespace msxfem::testing
{
  /// What a problem's fronts get. Property tests take both kinds in turn.
  inline TipEnrichment tip_enrichment = TipEnrichment::automatic;

  /// The steps from a network to a system, with the defaults that most tests want.
  template <int dim>
  struct Problem
  {
    struct Options
    {
      int ratio = 4;
      double tip_radius = 0;
      bool use_fe_values = false;
      MPI_Comm communicator = MPI_COMM_WORLD;
    };

    Problem(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures,
            const Body<dim> &body, const Options &options = {});

    Problem(FractureNetwork<dim> given, const Body<dim> &body, const Options &options = {});

    /// Throws if the solver does not converge.
    Displacement<dim> solve(const Loads<dim> &loads,
                            const SolverSettings &settings = {Method::direct});

    FractureNetwork<dim> network;
    TwoLevelMesh<dim> mesh;
    EnrichedSpace<dim> space;
    LinearSystem<dim> system;
    Wirebasket wirebasket;
    Epetra_Vector solution;
    SolverReport report;
  };

  /// The box from `lower` to `upper` in every direction, with `n` cells along each.
  template <int dim>
  Grid<dim> cube(double lower, double upper, int n);

  /// From x, y[, z] of each point in turn.
  template <int dim>
  Fracture<dim> fracture(const std::vector<double> &coordinates);

  template <int dim>
  Field<dim> constant(const double value)
  {
    return [value](const dealii::Point<dim> &) { return value; };
  }

  /// Uniform, and fixed in all directions on the given sides.
  template <int dim>
  Body<dim> rock(double young_modulus, double poisson_ratio,
                 const std::vector<int> &fixed_sides = {});

  template <int dim>
  std::vector<int> all_sides()
  {
    return dim == 2 ? std::vector{0, 1, 2, 3} : std::vector{0, 1, 2, 3, 4, 5};
  }

  /// The field on every side that is fixed.
  template <int dim>
  Loads<dim> prescribed(const Field<dim, dealii::Tensor<1, dim>> &displacement);

  /// The tractions of a uniform stress on every side.
  template <int dim>
  Loads<dim> remote(const dealii::SymmetricTensor<2, dim> &stress);

  /// Unit tension along the last axis.
  template <int dim>
  Loads<dim> tension();

  /// Fractures in the unit box that try to be awkward on a grid of `n` cells: many have their
  /// points on nodes and grid lines, graze them, copy or abut an earlier one, or leave the box.
  template <int dim>
  std::vector<Fracture<dim>> awkward_network(unsigned int seed, int n_fractures, int n);

  /// The message of the InputError that `work` throws, or nothing.
  std::string refusal(const std::function<void()> &work);
} // namespace msxfem::testing
