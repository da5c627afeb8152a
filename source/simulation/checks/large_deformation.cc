#include "simulation/checks/large_deformation.h"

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
  } // namespace

  template <int dim>
  void warn_of_large_deformation(const StepResults<dim> &step, Log &log)
  {
    if (!step.solution.report.converged)
      return;
    const SpaceData<dim> &space = step.system.data().space;
    if (const double share = share_with_large_strain(step.solution.displacement);
        share > singular_share)
    {
      log.warn("The strain is above " + rounded(large_strain) + " in " + rounded(100 * share) +
               "% of the rock. That is too large for a model of small strains. Check that "
               "Material/Young modulus has the unit of the loads: 30 GPa is 30e9 beside loads in "
               "Pa.");
      return;
    }
    double jump = 0;
    for (const FracturePatch<dim> &patch : step.openings.patches)
      jump = std::max(jump, std::hypot(patch.middle.opening, patch.middle.slip.norm()));
    jump = mpi::max(jump, space.communicator());
    if (jump > space.grid().upper.distance(space.grid().lower))
      log.warn("The faces of a fracture are displaced by " + rounded(jump) +
               ", which is more than the size of the box and too large for a model of small "
               "strains. Check that Fractures/Normal stiffness and Shear stiffness have the units "
               "of the loads: 10 GPa/m is 10e9 beside loads in Pa.");
  }

  template void warn_of_large_deformation(const StepResults<2> &, Log &);
  template void warn_of_large_deformation(const StepResults<3> &, Log &);
} // namespace msxfem
