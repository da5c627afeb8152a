#include "simulation/checks/case_checks.h"

#include "io/output/number_text.h"

#include <msxfem/base/input_error.h>

namespace msxfem
{
  template <int dim>
  void refuse_bad_combinations(const Case<dim> &setup)
  {
    if (setup.n_steps == 0 || (setup.n_steps > 1 && !setup.loads_at))
      throw InputError("Loads/Steps must be at least 1, and several need Case::loads_at.");
    if (setup.equilibrate && !setup.in_situ)
      throw InputError("Loads/Equilibrate needs Case::in_situ.");
    const bool has_contact = bool(setup.body.contact);
    const bool grows = bool(setup.growth.toughness);
    if (grows && dim == 3)
      throw InputError("Growth/Toughness: fractures grow in 2D only.");
    if (has_contact && (setup.solver.method == Method::ms || setup.solver.method == Method::ims))
      throw InputError("Solver/Method = ms or ims is for one linear system, and does not work with "
                       "Fractures/Contact. Leave one of them out.");
    for (const auto &[is_set, key] :
         {std::pair(setup.compare_with_fine_solution, "Solver/Compare with fine solution"),
          {setup.output.export_system, "Output/Export system"},
          {!setup.output.basis_functions.empty(), "Output/Basis functions"}})
      if (is_set && (has_contact || grows))
        throw InputError(std::string(key) + " is for one linear system, and does not work with " +
                         (has_contact ? "Fractures/Contact. Leave one of them out."
                                      : "Growth/Toughness. Use it in a run on grown_traces.csv."));
    for (const auto &[is_set, key] : {std::pair(has_contact, "Fractures/Contact"),
                                      {grows, "Growth/Toughness"},
                                      {setup.n_steps > 1, "Loads/Steps"},
                                      {setup.equilibrate, "Loads/Equilibrate"}})
      if (is_set && setup.upscaling.sides != UpscalingSides::none)
        throw InputError(std::string("Upscaling/Sides gives the stiffness of one linear body, and "
                                     "does not work with ") +
                         key + ". Leave one of them out.");
  }

  template <int dim>
  void check_probes(const Case<dim> &setup, const FractureNetwork<dim> &network)
  {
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
  }

  template void refuse_bad_combinations(const Case<2> &);
  template void refuse_bad_combinations(const Case<3> &);
  template void check_probes(const Case<2> &, const FractureNetwork<2> &);
  template void check_probes(const Case<3> &, const FractureNetwork<3> &);
} // namespace msxfem
