#pragma once

#include "mechanics/contact/faces/patch_ghosts.h"

#include <deal.II/base/symmetric_tensor.h>

namespace msxfem
{
  /// The mean of tractions over two or three cells along each fracture.
  ///
  /// Each node fits one stress to the tractions in its cells, weighted by its shape function, and
  /// the points interpolate those stresses. So the tractions of a uniform stress are their own
  /// mean, also where a trace bends. The fit is taken twice, which speeds the iteration for the
  /// means. The operator is symmetric, with eigenvalues from 0 to 1.
  template <int dim>
  class LocalMean
  {
  public:
    using Vectors = std::vector<dealii::Tensor<1, dim>>;

    /// Collective.
    LocalMean(const SpaceData<dim> &space, const ContactFaces<dim> &faces);

    /// From and to the points of ContactFaces. Collective.
    Vectors operator()(const Vectors &tractions) const { return fitted(fitted(tractions)); }

    PatchGhosts<dim> ghosts;

  private:
    Vectors fitted(const Vectors &tractions) const;

    /// Calls `visit(point, patch, fit, value of the shape function)`.
    template <typename Visitor>
    void for_each_pair(const Visitor &visit) const;

    const Grid<dim> &grid;
    const ContactFaces<dim> &faces;

    /// For each patch and vertex of its cell: the number of the fit for that node and fracture.
    std::vector<std::array<int, 1 << dim>> fit_numbers;

    /// Of each fit: the inverse of its normal equations.
    std::vector<dealii::SymmetricTensor<4, dim>> inverses;
  };
} // namespace msxfem
