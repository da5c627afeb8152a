#pragma once

#include "mechanics/contact/faces/contact_faces.h"

#include <msxfem/xfem/model.h>

namespace msxfem
{
  /// What quadrature leaves of Gauss' theorem, for the functions at tips and on slivers.
  ///
  /// A stress in the rock and its traction on the faces are integrated by different rules, so they
  /// do not quite cancel. Thin rock bends far under the rest, and at depth that rest is a share of
  /// the whole in-situ stress. But the loads tell much of the stress at a face, and the defect
  /// times that is made up for.
  template <int dim>
  class QuadratureDefects
  {
  public:
    /// With contact, the jumps are those that it works with: on a hair of rock, even what it rounds
    /// away would matter. `is_wanted` may pick some of the nodes.
    QuadratureDefects(const SpaceData<dim> &space, const Body<dim> &body,
                      const std::optional<ContactFaces<dim>> &faces,
                      const std::vector<bool> &is_wanted = {});

    /// Adds to the owned forces, before constraints.
    void correct(const Loads<dim> &loads, double *forces) const;

  private:
    struct Defect
    {
      /// The integral of the gradient, less that of the function over the sides and faces.
      dealii::Tensor<1, dim> value;

      /// A place on a fracture nearby, and how well that stands for the function. Zero is none.
      double merit = 0;
      int fracture = 0;
      dealii::Point<dim> point;
      dealii::Tensor<1, dim> normal;

      /// The same as `value` for its mixed terms: by unknown, direction of the displacement, and
      /// axis.
      dealii::Tensor<3, dim> mixed = {};
    };

    void add_nodes(const std::vector<bool> &is_wanted);

    const SpaceData<dim> &space;
    const Body<dim> &body;
    std::vector<Defect> defects;

    /// For each owned function: its place in `defects`, or -1.
    std::vector<int> places;
  };
} // namespace msxfem
