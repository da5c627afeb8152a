#pragma once

#include "analysis/auxiliary_field.h"
#include "analysis/cell_field.h"
#include "analysis/front_frame.h"
#include "xfem/face_properties.h"

namespace msxfem
{
  /// The domain form of the interaction integral,
  ///   integral of (P . grad q + q div P) - integral over fracture faces of q P . n,
  ///   P_j = sigma_ij u'_i,1 + sigma'_ij u_i,1 - sigma'_ik epsilon_ik delta_1j,
  /// where a prime marks the auxiliary field. The divergence accounts for heterogeneous rock, body
  /// force, initial stress and a curved front; the faces for pressure, joints, kinks and other
  /// fractures. So the domain may hold any of these.
  template <int dim>
  class InteractionIntegral
  {
  public:
    using Factors = std::array<double, dim>;

    struct Result
    {
      /// From the whole domain and from a smaller one, which agree if the mesh resolves the field.
      std::array<Factors, 2> factors;

      /// Whether the rock is isotropic and the box leaves room for the domain.
      bool is_sound;
    };

    explicit InteractionIntegral(const Displacement<dim> &displacement);

    /// Over the nodes within `radius` cells. Empty if the fracture is too small for that.
    std::optional<Result> compute(int front, const FrontFrame<dim> &frame, double radius);

  private:
    bool find_rock(int front, double radius);
    void choose_material(int front);
    double weight(const Index<dim> &node, double radius) const;
    void set_weights(const Index<dim> &cell);
    void add_volume(const Index<dim> &cell, bool touches_front);
    void add_faces(const CutCell<dim> &cell, const Front<dim> &front);

    /// P and its divergence for each mode, in the frame at the point where `field` was evaluated.
    struct Flux
    {
      dealii::Tensor<2, dim> axes;
      std::array<dealii::Tensor<1, dim>, dim> vectors;
      std::array<double, dim> divergences;
    };
    Flux flux(const typename FrontFrame<dim>::Position &position, Branch branch,
              const dealii::Tensor<2, dim> &stress, const dealii::Tensor<1, dim> &force) const;

    const Displacement<dim> &displacement;
    const SystemData<dim> &system;
    const Grid<dim> &grid;
    FaceProperties<dim> law;
    CellField<dim> field;
    PatchBasis<dim> patch_basis;
    Rule<dim> rule;

    FrontFrame<dim> frame;
    double reach = 0;
    PieceGraph<dim> graph;
    std::vector<Branch> branches;
    dealii::SymmetricTensor<4, dim> tip_stiffness;
    dealii::SymmetricTensor<2, dim> tip_stress;
    AuxiliaryField<dim> auxiliary = {};

    /// q at the current cell's vertices, for both domains.
    std::array<std::array<double, (1 << dim)>, 2> weights = {};
    std::array<Factors, 2> sums = {};
  };
} // namespace msxfem
