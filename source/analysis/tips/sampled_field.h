#pragma once

#include "analysis/field/cell_field.h"
#include "mechanics/loads/load_rules.h"

#include <deal.II/base/array_view.h>

#include <unordered_map>

namespace msxfem
{
  /// The state of the rock at the quadrature points of pieces and their faces. It keeps what it
  /// has computed, since the domains of the integrals along a front overlap many times.
  template <int dim>
  class SampledField
  {
  public:
    using Symmetric = dealii::SymmetricTensor<2, dim, Lanes>;
    using Patch = typename CutCell<dim>::Patch;
    using Wall = typename decltype(CutCell<dim>::walls)::value_type;

    struct Batch : PointBatch<dim>
    {
      LaneTensor<2, dim> gradient;
      Symmetric elastic_strain;

      /// Without the initial stress.
      Symmetric stress;
      Symmetric initial_stress;

      /// The body force. On a face, the total traction for the normal of the patch or wall.
      LaneTensor<1, dim> force;
    };

    /// Valid until the next call.
    using Batches = dealii::ArrayView<const Batch>;

    explicit SampledField(const Displacement<dim> &displacement);

    Batches in_piece(const Index<dim> &cell, int piece, Accuracy accuracy, bool is_finer_at_tips);
    Batches on_patch(const CutCell<dim> &cell, const Patch &patch, bool is_above,
                     Accuracy accuracy);
    Batches on_wall(const CutCell<dim> &cell, const Wall &wall);

    /// Forgets all, if it holds much.
    void trim();

  private:
    /// Finds the batches of a key, or has `add` append them.
    template <typename Add>
    Batches find(const Index<dim> &cell, int part, int kind, const Add &add);

    /// Appends the points of a rule in one piece, with `force(point)`. A rule that follows the
    /// loads takes the place of the usual one.
    template <typename Force>
    void append(const Rule<dim> &usual, const Rule<dim> &divided, const Force &force);

    void select(const Index<dim> &cell, int piece);

    const Displacement<dim> &displacement;
    FaceProperties<dim> law;
    CellField<dim> field;
    std::optional<SplitStiffness<dim>> rock;
    PatchBasis<dim> patch_basis;
    Rule<dim> rule;
    InnerLoadRules<dim> load_rules;
    std::vector<Batch> batches;

    /// The first batch, and their number.
    std::unordered_map<std::uint64_t, std::pair<int, int>> known;
  };
} // namespace msxfem
