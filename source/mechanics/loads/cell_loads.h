#pragma once

#include "mechanics/face_properties.h"
#include "mechanics/loads/load_rules.h"

namespace msxfem
{
  /// Computes the forces of one load case on a cell's unknowns, before constraints.
  template <int dim>
  class CellLoads
  {
  public:
    CellLoads(const SpaceData<dim> &space, const Body<dim> &body, const Loads<dim> &loads);

    /// False, quickly, if no load can act on the cell.
    bool may_act_on(const Index<dim> &cell) const;

    void compute(const Index<dim> &cell);

    CellBasis<dim> basis;
    std::vector<double> forces;

  private:
    void add_volume_loads();
    void add_traction(int side);
    void add_pressure();
    void add_wall_loads();
    void add(int function, const dealii::Tensor<1, dim> &force);

    const SpaceData<dim> &space;
    const Body<dim> &body;
    const Loads<dim> &loads;
    FaceProperties<dim> law;
    PatchBasis<dim> patch_basis;
    Rule<dim> rule;
    InnerLoadRules<dim> divided;
    std::vector<LoadRules<dim>> on_sides;
    std::vector<LaneTensor<1, dim>> on_shapes;
  };
} // namespace msxfem
