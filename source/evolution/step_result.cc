#include <msxfem/step_result.h>

namespace msxfem
{
  template <int dim>
  StepResult<dim>::StepResult(const LinearSystem<dim> &system,
                              const Displacement<dim> &displacement,
                              const std::vector<dealii::Point<dim>> &probe_points)
      : system(system), displacement(displacement), strain_energy(displacement.strain_energy()),
        reactions(displacement.reactions()), probes(displacement.at(probe_points)),
        probe_stresses(stress_measures_at(displacement, probe_points, probes))
  {
  }

  template <int dim>
  const Openings<dim> &StepResult<dim>::openings() const
  {
    return known_openings ? *known_openings
                          : known_openings.emplace(compute_openings(displacement));
  }

  template <int dim>
  const std::vector<StressIntensity<dim>> &StepResult<dim>::tips() const
  {
    return known_tips ? *known_tips : known_tips.emplace(compute_stress_intensity(displacement));
  }

  template <int dim>
  const std::vector<FractureSummary<dim>> &StepResult<dim>::fractures() const
  {
    return known_fractures ? *known_fractures
                           : known_fractures.emplace(summarise_fractures(displacement, openings()));
  }

  template class StepResult<2>;
  template class StepResult<3>;
} // namespace msxfem
