#include "simulation/stages.h"

#include "base/mpi.h"
#include "io/output/number_text.h"
#include "mechanics/system_data.h"
#include "simulation/checks/large_deformation.h"
#include "simulation/checks/memory_check.h"
#include "simulation/stepper.h"

#include <msxfem/base/input_error.h>

namespace msxfem
{
  template <int dim>
  void check_case(const Case<dim> &setup, MPI_Comm communicator)
  {
    if (setup.n_steps == 0 || (setup.n_steps > 1 && !setup.loads_at))
      throw InputError("Loads/Steps must be at least 1, and several need Case::loads_at.");
    const bool is_linear_method =
        setup.solver.method == Method::ms || setup.solver.method == Method::ims;
    for (const auto &[is_set, key] :
         {std::pair(is_linear_method, "Solver/Method = ms or ims"),
          {setup.compare_with_fine_solution, "Solver/Compare with fine solution"},
          {setup.output.export_system, "Output/Export system"},
          {!setup.output.basis_functions.empty(), "Output/Basis functions"}})
      if (is_set && setup.body.contact)
        throw InputError(std::string(key) + " is for one linear system, and does not work with "
                                            "Fractures/Contact. Leave one of them out.");
    for (const auto &[is_set, key] : {std::pair(bool(setup.body.contact), "Fractures/Contact"),
                                      {bool(setup.growth.toughness), "Growth/Toughness"},
                                      {setup.n_steps > 1, "Loads/Steps"}})
      if (is_set && setup.upscaling.sides != UpscalingSides::none)
        throw InputError(std::string("Upscaling/Sides gives the stiffness of one linear body, and "
                                     "does not work with ") +
                         key + ". Leave one of them out.");
    check_memory(setup, communicator);
  }

  template <int dim>
  FractureNetwork<dim> network_of(const Case<dim> &setup)
  {
    FractureNetwork<dim> network(setup.grid, setup.fractures, setup.voids);
    for (const dealii::Point<dim> &probe : setup.output.probes)
      if (!network.has_rock_at(probe))
      {
        std::string place;
        for (int axis = 0; axis < dim; ++axis)
          place += (axis > 0 ? ", " : "") + exact(probe[axis]);
        throw InputError("Output/Probes: (" + place +
                         ") lies in a cavity or above the ground, where there is no rock. Move it "
                         "on to the wall, or into the rock.");
      }
    return network;
  }

  template <int dim>
  bool Stepper<dim>::advance()
  {
    log.begin("assembly", "computing the loads");
    const double t = double(++step) / setup.n_steps;
    if (setup.n_steps > 1 && setup.upscaling.sides == UpscalingSides::none)
      log.say("Load step " + std::to_string(step) + " of " + std::to_string(setup.n_steps) +
              ", t = " + rounded(t, 6));
    Loads<dim> loads;
    mpi::share_errors(system.data().space.communicator(),
                      [&] { loads = step == setup.n_steps ? setup.loads : setup.loads_at(t); });
    return solve(loads) && step < setup.n_steps;
  }

  template <int dim>
  StepResults<dim> analyse(const Case<dim> &setup, const LinearSystem<dim> &system,
                           Solution<dim> solution, Log &log)
  {
    log.begin("analysis", "computing openings and stress intensity factors");
    StepResults<dim> step{system, std::move(solution)};
    const Displacement<dim> &displacement = step.solution.displacement;
    step.strain_energy = displacement.strain_energy();
    step.openings = compute_openings(displacement);
    step.tips = compute_stress_intensity(displacement);
    step.reactions = displacement.reactions();
    step.probes = displacement.at(setup.output.probes);
    log.say("Strain energy: " + rounded(step.strain_energy, 6));
    if (setup.solver.method == Method::ms)
    {
      const double error = step.solution.error_energy;
      step.error_estimate =
          error > 0
              ? std::sqrt(error /
                          std::max(2 * (step.strain_energy + displacement.joint_energy()), error))
              : 0;
      log.say("Estimated error in energy: " + rounded(*step.error_estimate, 2));
    }
    return step;
  }

  template <int dim>
  void warn_of_idle_fractures(const StepResults<dim> &step, Log &log)
  {
    const FractureNetwork<dim> &network = step.system.data().space.network();
    const Openings<dim> &openings = step.openings;
    if (!openings.unresolved.empty())
      log.warn("Fractures too small for the mesh, which open too little or not at all: " +
               std::to_string(openings.unresolved.size()) + ". The first is " +
               network.fractures()[openings.unresolved[0]].place +
               ". More Mesh/Cells resolve them.");
    if (!openings.in_sides.empty())
      log.warn(
          "Fractures that lie in a side of the box, where they have no effect: " +
          std::to_string(openings.in_sides.size()) + ". The first is " +
          network.fractures()[openings.in_sides[0]].place +
          ". A side cannot be the mirror plane of a fracture in it, so put rock on both faces.");
  }

  template <int dim>
  void warn_of_limits(const StepResults<dim> &step, Log &log)
  {
    const Openings<dim> &openings = step.openings;
    const std::vector<StressIntensity<dim>> &tips = step.tips;
    warn_of_idle_fractures(step, log);
    if (openings.overlap_fraction > 0)
      log.warn("The faces overlap on " + rounded(100 * openings.overlap_fraction) +
               "% of the fractures (overlap_fraction), and the values round them are off. Set "
               "Fractures/Contact = true to keep them from it.");
    warn_of_large_deformation(step, log);
    const auto n_doubtful =
        std::count_if(tips.begin(), tips.end(), [](const auto &tip) { return !tip.is_reliable; });
    if (!tips.empty())
      log.say("Stress intensity factors: " + std::to_string(tips.size()) +
              ", of which the mesh is too coarse for " + std::to_string(n_doubtful));
  }

#define INSTANTIATE(dim)                                                                           \
  template void check_case(const Case<dim> &, MPI_Comm);                                           \
  template FractureNetwork<dim> network_of(const Case<dim> &);                                     \
  template class Stepper<dim>;                                                                     \
  template StepResults<dim> analyse(const Case<dim> &, const LinearSystem<dim> &, Solution<dim>,   \
                                    Log &);                                                        \
  template void warn_of_idle_fractures(const StepResults<dim> &, Log &);                           \
  template void warn_of_limits(const StepResults<dim> &, Log &);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
