#pragma once

#include "base/dense.h"
#include "space/cell_basis.h"

#include <msxfem/xfem/model.h>

/// Nearly incompressible rock would lock if its whole bulk modulus acted at every point. So the
/// *excess*, beyond that of a Poisson ratio of 0.4, acts on the mean dilatation of each connected
/// part of a cell.
namespace msxfem
{
  template <int dim>
  struct SplitStiffness
  {
    explicit SplitStiffness(const dealii::SymmetricTensor<4, dim> &stiffness);

    dealii::SymmetricTensor<4, dim> regular() const
    {
      const auto unit = dealii::unit_symmetric_tensor<dim>();
      return excess > 0 ? whole - excess * outer_product(unit, unit) : whole;
    }

    dealii::SymmetricTensor<4, dim> whole;
    double excess = 0;

    /// The strain under an isotropic stress of `excess`.
    dealii::SymmetricTensor<2, dim> relief;
  };

  /// The stiffness of a cell's rock, and zero if it has none.
  template <int dim>
  dealii::SymmetricTensor<4, dim> stiffness_of(const CutMesh<dim> &mesh, const Body<dim> &body,
                                               const Index<dim> &cell)
  {
    return mesh.has_rock(cell) ? body.stiffness(mesh.grid().to_user(mesh.rock_point(cell)))
                               : dealii::SymmetricTensor<4, dim>();
  }

  template <int dim>
  class MeanDilatation
  {
  public:
    explicit MeanDilatation(const SpaceData<dim> &space) : basis(space) {}

    /// Does nothing if it is on that cell already.
    void reinit(const Index<dim> &cell);

    /// Round a piece, from the values of the known unknowns.
    double of(int piece, const std::vector<double> &values) const;

    /// Adds the excess' stiffness to a matrix over the cell's unknowns.
    void add_to(Dense &matrix, double excess) const;

  private:
    CellBasis<dim> basis;
    Rule<dim> rule;

    /// For each piece, the first of its part. That one has the part's volume, and a column with the
    /// integral of each unknown's dilatation.
    std::vector<int> parts;
    std::vector<double> volumes;
    Dense integrals;
  };
} // namespace msxfem
