#pragma once

#include "base/la/matrix.h"
#include "io/output/progress.h"

#include <msxfem/analysis/openings.h>
#include <msxfem/analysis/stress_intensity.h>
#include <msxfem/contact/contact_solver.h>

#include <optional>

namespace msxfem
{
  /// What the solver has found in one step, and how.
  template <int dim>
  struct Solution
  {
    struct Contact
    {
      ContactShares shares;

      /// Of this step, and of the run so far.
      unsigned int newton_steps = 0;
      unsigned int total_newton_steps = 0;

      /// Of the step after this one, if that failed.
      std::optional<ContactReport<dim>> failure = {};
    };

    struct BasisFunction
    {
      std::string name;
      IndexBox<dim> support;
      la::Vector values;
    };

    struct Export
    {
      la::Vector f;
      la::Vector d;
      la::Matrix prolongation;
    };

    Displacement<dim> displacement;

    /// From 1. Zero is the start, which is all there is if the first step finds no equilibrium.
    unsigned int step = 0;
    unsigned int iterations = 0;

    /// Its iterations are those of the run so far.
    SolverReport report = {};
    int n_coarse_unknowns = 0;
    std::optional<Contact> contact = {};

    /// These are there at the end of the run only, and but for the first if the case asks for them.
    History history = {};
    std::optional<ErrorNorms<dim>> errors = {};
    std::vector<BasisFunction> basis_functions = {};
    std::optional<Export> exported = {};

    /// With growth, a load step has several states: its place among all, from 1, and more columns
    /// for steps.csv.
    unsigned int frame = 0;
    std::vector<std::pair<std::string, double>> figures = {};

    /// As in Solver.
    double error_energy = 0;
  };

  /// A solution, and all that is read off it.
  template <int dim>
  struct StepResults
  {
    const LinearSystem<dim> &system;
    Solution<dim> solution;
    double strain_energy = 0;
    Openings<dim> openings = {};
    std::vector<StressIntensity<dim>> tips = {};
    std::array<dealii::Tensor<1, dim>, 2 *dim> reactions = {};
    std::vector<Sample<dim>> probes = {};

    /// Of one multiscale solve: relative, in the energy norm.
    std::optional<double> error_estimate = {};
  };
} // namespace msxfem
