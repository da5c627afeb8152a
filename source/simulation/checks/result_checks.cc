#include "simulation/checks/result_checks.h"

#include "analysis/field/cell_field.h"
#include "base/mpi.h"
#include "io/output/number_text.h"

namespace msxfem
{
  namespace
  {
    constexpr double large_strain = 0.1;

    /// Fewer cells than this share may be those at tips and corners, where strain is singular.
    constexpr double singular_share = 0.01;

    /// Of the cells, by the strain at their centres. The strain energy would hide a soft layer
    /// behind the modulus of the others.
    template <int dim>
    double share_with_large_strain(const Displacement<dim> &displacement)
    {
      const SpaceData<dim> &space = displacement.system().space;
      CellField<dim> field(displacement);
      double n_large = 0;
      double n_cells = 0;
      space.mesh.for_each_owned_cell(
          [&](const Index<dim> &cell)
          {
            if (!space.mesh.has_rock(cell))
              return;
            ++n_cells;
            const dealii::Point<dim> centre = space.mesh.rock_point(cell);
            const CutCell<dim> *cut = space.mesh.cut_cell(cell);
            field.reinit(cell, cut ? cut->piece_at(centre) : 0);
            field.evaluate(centre);
            n_large += field.strain().norm() > large_strain ? 1 : 0;
          });
      return mpi::sum(n_large, space.communicator()) / mpi::sum(n_cells, space.communicator());
    }

    template <int dim>
    void warn_of_large_deformation(const StepResult<dim> &step, Log &log)
    {
      if (!step.report.converged)
        return;
      const SpaceData<dim> &space = step.system.data().space;
      if (const double share = share_with_large_strain(step.displacement); share > singular_share)
      {
        log.warn("The strain is above " + rounded(large_strain) + " in " + rounded(100 * share) +
                 "% of the rock. That is too large for a model of small strains. Check that "
                 "Material/Young modulus has the unit of the loads: 30 GPa is 30e9 beside loads in "
                 "Pa.");
        return;
      }
      double jump = 0;
      for (const FracturePatch<dim> &patch : step.openings().patches)
        jump = std::max(jump, std::hypot(patch.middle.opening, patch.middle.slip.norm()));
      jump = mpi::max(jump, space.communicator());
      if (jump > space.grid().upper.distance(space.grid().lower))
        log.warn(
            "The faces of a fracture are displaced by " + rounded(jump) +
            ", which is more than the size of the box and too large for a model of small "
            "strains. Check that Fractures/Normal stiffness and Shear stiffness have the units "
            "of the loads: 10 GPa/m is 10e9 beside loads in Pa.");
    }

    template <int dim>
    void warn_of_idle_fractures(const StepResult<dim> &step, Log &log)
    {
      const FractureNetwork<dim> &network = step.system.data().space.network();
      const Openings<dim> &openings = step.openings();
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
    void warn_of_runaways(const StepResult<dim> &last, const RunState<dim> &state, Log &log)
    {
      if (state.runaways.empty())
        return;
      const auto &[step, fracture] = state.runaways[0];
      log.warn(
          "Slip ran away: " + last.system.data().space.network().fractures()[fracture].place +
          " weakened faster than the rock unloaded it in load step " + std::to_string(step) +
          ", and jumped to its next equilibrium, as in an earthquake but without inertia. Such "
          "jumps in all: " +
          std::to_string(state.runaways.size()) + "; see runaway_fractures in steps.csv.");
    }
  } // namespace

  template <int dim>
  void warn_of_limits(const StepResult<dim> &last, const RunState<dim> &state, Log &log)
  {
    log.begin("analysis", "computing openings");
    last.fractures();
    warn_of_idle_fractures(last, log);

    // The size and the sign of a load case of an effective stiffness mean nothing.
    if (last.effective)
      return;
    if (const double share = last.openings().overlap_fraction; share > 0)
      log.warn("The faces overlap on " + rounded(100 * share) +
               "% of the fractures (overlap_fraction), and the values round them are off. Set "
               "Fractures/Contact = true to keep them from it.");
    warn_of_runaways(last, state, log);
    warn_of_large_deformation(last, log);
  }

  template void warn_of_limits(const StepResult<2> &, const RunState<2> &, Log &);
  template void warn_of_limits(const StepResult<3> &, const RunState<3> &, Log &);
} // namespace msxfem
