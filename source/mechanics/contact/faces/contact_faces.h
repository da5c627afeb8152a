#pragma once

#include "base/dense.h"
#include "mechanics/face_properties.h"
#include "space/cell_basis.h"

#include <msxfem/xfem/face_law.h>

#include <map>

namespace msxfem
{
  template <int dim>
  class Constraints;
  template <int dim>
  class MatrixBuilder;

  /// The points at which contact acts: `dim` on each patch of the known cells, with equal weights.
  ///
  /// The jump at a point is that of the patch's best linear fit. So a linear traction does exactly
  /// the work that the patch's own rule gives it, however singular the functions are, and a patch
  /// has no more conditions than it can meet.
  template <int dim>
  class ContactFaces
  {
  public:
    /// A function that jumps across a patch, by its first unknown, and its jump at each point.
    struct Term
    {
      int unknown;
      std::array<double, dim> jumps;
    };

    struct Patch
    {
      const CutCell<dim> *cell;
      const typename CutCell<dim>::Patch *geometry;
      std::size_t first_term = 0;
      int n_terms = 0;

      /// Of each point. Zero if the patch is too narrow to tell from none, or its functions are not
      /// all known.
      double weight = 0;

      /// The stiffest spring between the faces that leaves their tractions smooth. ContactPoint
      /// makes stiffer faces of it.
      double rigid_stiffness = 0;

      /// Whether it always sticks, as one side of a film.
      bool is_bonded = false;

      std::array<dealii::Point<dim>, dim> points = {};

      /// The gradients of the linear functions that are one at one point each.
      std::array<dealii::Tensor<1, dim>, dim> slopes = {};

      /// At each point, and zero where the face is rigid.
      std::array<double, dim> normal_compliance = {};
      std::array<double, dim> shear_compliance = {};

      /// The linear function of point i.
      double shape(const int i, const dealii::Point<dim> &x) const
      {
        dealii::Tensor<1, dim> offset;
        for (const dealii::Point<dim> &point : points)
          offset += x - point;
        return (1 + slopes[i] * offset) / dim;
      }

      /// Of the spring that stands for a compliance.
      double stiffness(const double compliance) const
      {
        return compliance * rigid_stiffness > 1 ? 1 / compliance : rigid_stiffness;
      }

      /// Traction per unit of jump at point i, while it sticks.
      dealii::Tensor<2, dim> stuck_stiffness(int i) const;
    };

    /// Collective.
    ContactFaces(const SpaceData<dim> &space, const Body<dim> &body);

    /// Point i of patch p has the number dim * p + i.
    std::size_t n_points() const { return dim * patches.size(); }

    std::size_t number(const CutCell<dim> &cell, const typename CutCell<dim>::Patch &patch) const
    {
      return first_patches[&cell - space.mesh.cut_cells().data()] + (&patch - cell.patches.data());
    }

    /// The first number and the end of a cell's patches. There are none unless the cell is known.
    std::pair<std::size_t, std::size_t> patches_of(const Index<dim> &cell) const
    {
      const int n = space.mesh.number(cell) >= 0 ? space.mesh.cut_number(cell) : -1;
      if (n < 0)
        return {};
      return {first_patches[n], first_patches[n + 1]};
    }

    /// The nearest patch of a fracture's surface with a weight, within a cell of a local point.
    std::optional<std::size_t> nearest(const dealii::Point<dim> &point, int fracture) const;

    /// Adds the stiffness of stuck faces to a matrix over the unknowns of the basis' cell.
    void add_stuck(const CellBasis<dim> &basis, Dense &matrix) const;

    /// Makes room in the assembled matrix for whatever stiffness the faces take later.
    void keep_pattern(const Constraints<dim> &constraints, MatrixBuilder<dim> &builder) const;

    std::vector<Patch> patches;
    std::vector<Term> terms;

  private:
    void add_patch(Patch &patch, PatchBasis<dim> &basis, const Body<dim> &body);

    const SpaceData<dim> &space;
    std::vector<std::size_t> first_patches;
  };

  /// What contact has found, for each patch of ContactFaces that has a weight.
  template <int dim>
  struct FaceTractions
  {
    struct Patch
    {
      /// Effective.
      dealii::Tensor<1, dim> traction;
      FaceState state = FaceState::open;

      /// Whether the faces are closed, and neither compliance nor dilation can part them.
      bool is_shut = false;

      /// Whether they are rigid in shear, and have never slid.
      bool is_locked = false;

      /// At each point: the part of the jump that the springs of rigid faces add to the law's.
      std::array<dealii::Tensor<1, dim>, dim> give = {};

      /// The mean slip that is not elastic.
      dealii::Tensor<1, dim> frictional_slip = {};
    };

    /// The jump of the displacement at a local point of a patch, as the law has it.
    dealii::Tensor<1, dim> without_give(const ContactFaces<dim> &faces, std::size_t patch,
                                        const dealii::Point<dim> &point,
                                        dealii::Tensor<1, dim> jump) const;

    std::vector<Patch> patches;
  };
} // namespace msxfem
