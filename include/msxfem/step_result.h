#pragma once

#include <msxfem/analysis/errors.h>
#include <msxfem/analysis/fracture_summary.h>
#include <msxfem/analysis/stress_intensity.h>
#include <msxfem/analysis/stress_measures.h>
#include <msxfem/contact/contact_solver.h>
#include <msxfem/growth/growth_record.h>
#include <msxfem/upscaling/effective_stiffness.h>

namespace msxfem
{
  /// Why a run takes no more steps.
  enum class Ending
  {
    complete, ///< all loads are on, and no tip moves
    limit,    ///< tips would move, after GrowthSettings::max_steps
    broken,   ///< growth has freed a loaded part
    failed    ///< a step has no equilibrium, or the solver gave up
  };

  /// The state of a Simulation after a step, and what is read off it.
  template <int dim>
  class StepResult
  {
  public:
    struct Contact
    {
      ContactShares shares;

      /// Of this step, and of the run so far.
      unsigned int newton_steps = 0;
      unsigned int total_newton_steps = 0;

      /// As in ContactReport.
      std::vector<int> runaway_fractures = {};

      /// Of the step after this one, if that failed.
      std::optional<ContactReport<dim>> failure = {};
    };

    /// Reads the energy, the reactions and the probes off a solution. Collective.
    StepResult(const LinearSystem<dim> &system, const Displacement<dim> &displacement,
               const std::vector<dealii::Point<dim>> &probe_points);

    /// These cost more, so each is computed when it is first asked for. That call is collective.
    const Openings<dim> &openings() const;
    const std::vector<StressIntensity<dim>> &tips() const;
    const std::vector<FractureSummary<dim>> &fractures() const;

    const LinearSystem<dim> &system;
    const Displacement<dim> &displacement;

    /// The whole load steps that are done, and the t of the last. Zero is the start, which is all
    /// there is if the first finds no equilibrium.
    unsigned int step = 0;
    double t = 0;

    /// Set once no step follows.
    std::optional<Ending> ending;

    double strain_energy;
    std::array<dealii::Tensor<1, dim>, 2 * dim> reactions;

    /// At OutputSettings::probes.
    std::vector<Sample<dim>> probes;
    std::vector<StressMeasures<dim>> probe_stresses;

    /// Those of this step. The report has those of the run so far.
    unsigned int iterations = 0;
    SolverReport report;
    int n_coarse_unknowns = 0;

    /// Of one multiscale solve: relative, in the energy norm.
    std::optional<double> error_estimate;

    /// Against the fine solution, after the last step of a case that asks for it.
    std::optional<ErrorNorms<dim>> errors;

    std::optional<Contact> contact;

    /// Null unless the case has a toughness.
    const GrowthRecord *growth = nullptr;

    /// After the last load case of an effective stiffness.
    std::optional<EffectiveStiffness<dim>> effective;

  private:
    mutable std::optional<Openings<dim>> known_openings;
    mutable std::optional<std::vector<StressIntensity<dim>>> known_tips;
    mutable std::optional<std::vector<FractureSummary<dim>>> known_fractures;
  };
} // namespace msxfem
