#pragma once

#include "base/la/matrix.h"
#include "io/output/progress.h"

#include <msxfem/analysis/openings.h>
#include <msxfem/analysis/stress_intensity.h>

#include <optional>

namespace msxfem
{
  /// All that is kept of a solver, whose memory the analysis needs.
  template <int dim>
  struct Solution
  {
    struct BasisFunction
    {
      std::string name;
      IndexBox<dim> support;
      la::Vector values;
    };

    la::Vector f;
    la::Vector d;
    SolverReport report = {};
    History history = {};
    int n_coarse_unknowns = 0;

    /// These are there only if the case asks for them.
    std::optional<ErrorNorms<dim>> errors = {};
    std::vector<BasisFunction> basis_functions = {};
    la::Matrix prolongation = {};
  };

  /// What one step of a run has found.
  template <int dim>
  struct StepResults
  {
    const LinearSystem<dim> &system;
    Solution<dim> solution;
    Displacement<dim> displacement;
    double strain_energy = 0;
    Openings<dim> openings = {};
    std::vector<StressIntensity<dim>> tips = {};
    std::array<dealii::Tensor<1, dim>, 2 *dim> reactions = {};
    std::vector<Sample<dim>> probes = {};
  };
} // namespace msxfem
