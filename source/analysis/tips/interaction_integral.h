#pragma once

#include "analysis/tips/integral_domain.h"
#include "analysis/tips/sampled_field.h"
#include "analysis/tips/tip_rock.h"
#include "mechanics/face_properties.h"

namespace msxfem
{
  /// The domain form of the interaction integral,
  ///   integral of (P . grad q + q div P) - integral over fracture faces of q P . n,
  ///   P_j = sigma_ij u'_i,1 + sigma'_ij u_i,1 - sigma'_ik epsilon_ik delta_1j,
  /// where a prime marks the auxiliary field. The divergence accounts for heterogeneous rock, body
  /// force, initial stress and a curved front; the faces for pressure, joints, kinks, other
  /// fractures and walls. So the domain may hold any of these.
  ///
  /// The J integral has the same form, with P_j = sigma_ij u_i,1 - W delta_1j. Where the rock is
  /// layered, it sets the factors' size.
  template <int dim>
  class InteractionIntegral
  {
  public:
    using Factors = std::array<double, dim>;

    struct Result
    {
      /// From the whole domain and from a smaller one, which agree if the mesh resolves the field.
      std::array<Factors, 2> factors;

      /// The energy release rate is the sum of these times the squares of the first factors.
      Factors compliances;

      TipRock<dim> rock;
      IntegralDomain<dim> domain;

      /// By how much the J integral changed the factors.
      double correction = 1;

      /// In anisotropic rock, the energy release rate also has twice this times K_I K_II.
      double coupling = 0;
    };

    explicit InteractionIntegral(const Displacement<dim> &displacement);

    /// Over the nodes within `radius` cells. Empty if the fracture is too small for that. `length`
    /// is that of the AuxiliaryField.
    std::optional<Result> compute(int front, const FrontFrame<dim> &frame, double radius,
                                  double length);

  private:
    bool find_pieces(int front, double radius);
    std::vector<FrontPoint<dim>> points_in_reach(const Front<dim> &front) const;
    void set_weights(const Index<dim> &cell);
    void add_volume(const Index<dim> &cell, bool touches_front);
    void add_faces(const CutCell<dim> &cell, const Front<dim> &front);
    void add_walls(const CutCell<dim> &cell);

    using Batch = typename SampledField<dim>::Batch;
    using Position = typename FrontFrame<dim>::template Position<Lanes>;

    /// Points of a face or a wall in the cell of the weights. `normal` is that of their tractions,
    /// and `sign` turns it out of the rock.
    void add_surface(const Batch &batch, const Position &position, Branch branch,
                     const dealii::Tensor<1, dim> &normal, double sign);
    Result finish(double length) const;

    /// The state of the rock at some points.
    struct State
    {
      /// Less the initial stress at the tip.
      LaneTensor<2, dim> stress;
      LaneTensor<1, dim> force = {};

      /// Its work on the strain, and how that changes ahead at a fixed strain.
      Lanes energy = 0;
      Lanes energy_slope = 0;

      /// Whether the rock differs from that of the auxiliary field, and whether it is on a face.
      enum
      {
        other_rock,
        auxiliary_rock,
        surface
      } place = surface;
    };

    Lanes energy_at(const Batch &batch) const;
    Lanes energy_slope_at(const Batch &batch, const Position &position) const;

    /// P and its divergence, for each mode and then for J, in the frame at those points.
    struct Flux
    {
      std::array<LaneTensor<1, dim>, dim + 1> vectors;
      std::array<Lanes, dim + 1> divergences;
    };

    Flux flux(const Batch &batch, const Position &position, Branch branch,
              const State &state) const;

    /// Both domains' q and its gradient, in the cell of the weights.
    std::array<std::pair<Lanes, LaneTensor<1, dim>>, 2> weights_at(const Batch &batch) const;

    const Displacement<dim> &displacement;
    const SystemData<dim> &system;
    const Grid<dim> &grid;
    FaceProperties<dim> law;
    SampledField<dim> field;

    FrontFrame<dim> frame;
    PieceGraph<dim> graph;
    std::vector<Branch> branches;
    std::optional<TipFunctions<dim>> functions;
    std::optional<TipRock<dim>> rock;
    std::optional<AuxiliaryField<dim>> auxiliary;
    typename SampledField<dim>::Symmetric tip_stress;
    bool needs_j = false;

    /// Both domains, and their q at the current cell's vertices.
    std::vector<IntegralDomain<dim>> domains;
    std::array<typename IntegralDomain<dim>::Weights, 2> weights = {};
    Index<dim> weighted_cell = {};
    std::array<std::array<Lanes, dim + 1>, 2> sums = {};
  };
} // namespace msxfem
