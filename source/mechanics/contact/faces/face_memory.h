#pragma once

#include "mechanics/contact/faces/contact_point.h"

namespace msxfem
{
  /// What a patch remembers, by its place and not by its number, so that it outlasts the mesh's
  /// cuts. Points are local.
  template <int dim>
  struct PatchMemory
  {
    Index<dim> cell;
    dealii::Tensor<1, dim> normal;

    /// The ends of the patch.
    std::array<dealii::Point<dim>, 2> ends;

    std::array<dealii::Point<dim>, dim> points;
    std::array<typename ContactPoint<dim>::Memory, dim> memories;
  };

  using FaceMemory = std::vector<PatchMemory<2>>;

  /// Of the known patches.
  FaceMemory record_faces(const ContactFaces<2> &faces, const std::vector<ContactPoint<2>> &points);

  /// Each point gets the memory of the nearest one on its stretch of trace. A point on a new
  /// stretch is open, and has not slid.
  void restore_faces(FaceMemory memory, const Grid<2> &grid, const ContactFaces<2> &faces,
                     std::vector<ContactPoint<2>> &points);
} // namespace msxfem
