#pragma once

#include "mechanics/contact/faces/contact_faces.h"

namespace msxfem
{
  /// Gives the patches in other ranks' cells the values that their owners have. Every member is
  /// collective.
  template <int dim>
  class PatchGhosts
  {
  public:
    PatchGhosts(const SpaceData<dim> &space, const ContactFaces<dim> &faces);

    /// Every patch has equally many values, one after the other.
    void update(std::vector<dealii::Tensor<1, dim>> &values, int n_per_patch) const;

  private:
    bool is_alone;
    std::vector<std::size_t> owned;
    std::vector<std::size_t> ghosts;
    la::Transfer transfer;
  };
} // namespace msxfem
