#pragma once

#include <msxfem/analysis/displacement.h>

namespace msxfem
{
  /// How the faces of a fracture have moved at one point.
  template <int dim>
  struct Opening
  {
    /// In the user's coordinates.
    dealii::Point<dim> point;

    /// Negative where the faces overlap.
    double opening = 0;

    /// How the face that the normal points to has slid along the other.
    dealii::Tensor<1, dim> slip;
  };

  /// The part of a fracture in one cell, or less.
  template <int dim>
  struct FracturePatch
  {
    /// Its place in FractureNetwork::fractures().
    int fracture = 0;

    /// Length or area.
    double measure = 0;

    /// In 2D, the distance along the trace from its first point.
    double distance = 0;
    dealii::Tensor<1, dim> normal;
    Opening<dim> middle;
    std::vector<Opening<dim>> corners;

    /// Effective: the total traction plus the fluid's pressure. Tension is positive, and the shear
    /// is the force on the face that the normal points away from. On rigid faces in contact they
    /// are means over a cell or two.
    double normal_traction = 0;
    dealii::Tensor<1, dim> shear_traction = {};

    /// With contact: open if all of the patch is, and slipping if all of the rest is. Without: a
    /// joint sticks, and any other fracture is open.
    FaceState state = FaceState::open;

    /// At each corner, the mean of the two faces' displacements.
    std::vector<dealii::Tensor<1, dim>> displacements = {};

    /// Means over the patch: the slip, and the part of it that is not elastic. Without contact,
    /// that is all of it where there is no shear stiffness, and none elsewhere.
    dealii::Tensor<1, dim> mean_slip = {};
    dealii::Tensor<1, dim> frictional_slip = {};

    /// The measure times the frictional slip times the rock's shear modulus on this plane and along
    /// that slip.
    double moment = 0;

    /// The effective traction on the plane at Displacement::origin(), or else in situ.
    dealii::Tensor<1, dim> traction_at_rest = {};

    /// Shear traction over effective compression. Zero where there is no compression.
    double slip_tendency() const
    {
      return normal_traction < 0 ? -shear_traction.norm() / normal_traction : 0;
    }
  };

  template <int dim>
  struct Openings
  {
    /// Those of this rank.
    std::vector<FracturePatch<dim>> patches;

    /// The share of the fractures' length or area on which the faces overlap. Zero with contact.
    double overlap_fraction = 0;

    /// The fractures in the box that are too small for the mesh: those that cannot open, and lone
    /// ones smaller than a cell. One facet stands for a surface.
    std::vector<int> unresolved;

    /// The fractures that lie, in whole or in part, in a side of the box. They have no faces there.
    std::vector<int> in_sides = {};
  };

  /// Opening, slip and displacements count from Displacement::origin(), if there is one; faces that
  /// have grown since had neither opening nor slip then. Tractions, states and overlap are whole.
  /// Collective.
  template <int dim>
  Openings<dim> compute_openings(const Displacement<dim> &displacement);
} // namespace msxfem
