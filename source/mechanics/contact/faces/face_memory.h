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

    /// In 2D, where growth splits patches: its ends.
    std::array<dealii::Point<dim>, 2> ends;

    std::array<dealii::Point<dim>, dim> points;
    std::array<typename ContactPoint<dim>::Memory, dim> memories;
  };

  /// All that contact keeps of the steps so far. There are no patches before the first.
  template <int dim>
  struct FaceMemory
  {
    std::vector<PatchMemory<dim>> patches = {};

    /// What residuals are relative to.
    double largest_load = 0;
  };

  /// Of the known patches.
  template <int dim>
  std::vector<PatchMemory<dim>> record_faces(const ContactFaces<dim> &faces,
                                             const std::vector<ContactPoint<dim>> &points);

  /// Each point gets the memory of the nearest one on its stretch of trace, or in 3D of the one in
  /// its place. Any other point is open, and has not slid.
  template <int dim>
  void restore_faces(std::vector<PatchMemory<dim>> memory, const Grid<dim> &grid,
                     const ContactFaces<dim> &faces, std::vector<ContactPoint<dim>> &points);
} // namespace msxfem
