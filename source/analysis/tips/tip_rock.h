#pragma once

#include "analysis/tips/auxiliary_field.h"
#include "analysis/tips/front_frame.h"
#include "mechanics/system_data.h"

namespace msxfem
{
  /// The rock round a tip, or round a point of a front.
  template <int dim>
  struct TipRock
  {
    /// Looks at the cells within `radius` cells of the frame's origin.
    TipRock(const SystemData<dim> &system, const Front<dim> &front, const FrontFrame<dim> &frame,
            const IndexBox<dim> &cells, double radius);

    /// Below and above the fracture: as the cells have it, and at the tip itself.
    std::array<Lame, 2> of_cells;
    std::array<Lame, 2> at_tip;

    /// These take their place in anisotropic rock in 2D, unless the fracture is an interface.
    std::optional<AnisotropicField> field_of_cells;
    std::optional<AnisotropicField> field_at_tip;

    /// Whether the auxiliary field is that of this rock. Otherwise only G is right.
    bool has_known_field() const { return is_isotropic || field_at_tip; }

    bool is_isotropic = true;
    bool is_uniform = true;

    /// Whether the rock does not change ahead of the tip, as in layers along the fracture. Rice's
    /// J integral then gives the energy release rate however close an interface is.
    bool is_layered = true;

    /// Whether the fracture runs along an interface.
    bool is_on_interface = false;

    /// The largest change of stiffness within two cells of the tip, and along the front, as the
    /// logarithm of a ratio.
    double contrast_nearby = 0;
    double contrast_along_front = 0;

  private:
    void heed_anisotropy(const SystemData<dim> &system, const FrontFrame<dim> &frame,
                         const std::vector<dealii::SymmetricTensor<4, dim>> &at_front,
                         const std::vector<dealii::SymmetricTensor<4, dim>> &nearby);
  };

  /// Empty in isotropic rock, and in 3D.
  template <int dim>
  std::optional<AnisotropicField>
  anisotropic_field(const dealii::SymmetricTensor<4, dim> &stiffness, const FrontFrame<dim> &frame);

  template <int dim>
  Lame lame_of(const dealii::SymmetricTensor<4, dim> &stiffness)
  {
    return {stiffness[0][0][1][1], stiffness[0][1][0][1]};
  }

  /// Of the cell at a local point or, if that has no rock, of one beside it.
  template <int dim>
  dealii::SymmetricTensor<4, dim> stiffness_near(const SystemData<dim> &system,
                                                 const dealii::Point<dim> &point);
} // namespace msxfem
