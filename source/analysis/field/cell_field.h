#pragma once

#include "mechanics/system_data.h"
#include "space/cell_basis.h"

#include <msxfem/analysis/displacement.h>

namespace msxfem
{
  /// Evaluates a displacement field in one piece of a cell, at local points.
  template <int dim>
  class CellField
  {
  public:
    CellField(const SpaceData<dim> &space, const std::vector<double> &values)
        : basis(space), values(values), dilatation(space)
    {
    }

    explicit CellField(const Displacement<dim> &displacement)
        : CellField(displacement.system().space, displacement.values())
    {
    }

    void reinit(const Index<dim> &cell, const int piece = 0)
    {
      basis.reinit(cell);
      select(piece);
    }

    void select(const int piece)
    {
      if (basis.cut())
        basis.select(piece);
      selected = piece;
      mean_dilatation.reset();
      coefficients.assign(basis.n_shapes(), {});
      for (const auto &term : basis.terms())
        for (int c = 0; c < dim; ++c)
          coefficients[term.shape][c] += values[basis.unknown(term.function) + c];
      for (const auto &term : basis.mixed_terms())
        for (int c = 0; c < dim; ++c)
          for (int k = 0; k < dim; ++k)
            coefficients[term.shape][c] +=
                (*term.factor)[c][k] * values[basis.unknown(term.function) + k];
    }

    int piece() const { return selected; }

    /// Sets `value` and `gradient`.
    void evaluate(const dealii::Point<dim> &point)
    {
      basis.evaluate(point);
      value = 0;
      gradient = 0;
      for (std::size_t shape = 0; shape < coefficients.size(); ++shape)
        for (int c = 0; c < dim; ++c)
        {
          value[c] += coefficients[shape][c] * basis.values[shape];
          gradient[c] += coefficients[shape][c] * basis.gradients[shape];
        }
    }

    /// The gradient at several points.
    LaneTensor<2, dim> gradient_at(const PointBatch<dim> &batch)
    {
      basis.evaluate(batch);
      LaneTensor<2, dim> sum;
      for (std::size_t shape = 0; shape < coefficients.size(); ++shape)
        for (int c = 0; c < dim; ++c)
          for (int axis = 0; axis < dim; ++axis)
            sum[c][axis] += coefficients[shape][c] * basis.lane_gradients[shape][axis];
      return sum;
    }

    dealii::SymmetricTensor<2, dim> strain() const { return symmetrize(gradient); }

    /// The strain that gives the stress. In nearly incompressible rock it has nearly the mean
    /// dilatation of the cell.
    template <typename Number>
    dealii::SymmetricTensor<2, dim, Number>
    elastic_strain(const SplitStiffness<dim> &rock,
                   const dealii::SymmetricTensor<2, dim, Number> &total)
    {
      if (rock.excess == 0)
        return total;
      if (!mean_dilatation)
      {
        dilatation.reinit(basis.cell());
        mean_dilatation = dilatation.of(selected, values);
      }
      return total + (*mean_dilatation - trace(total)) *
                         dealii::SymmetricTensor<2, dim, Number>(rock.relief);
    }

    /// Without the initial stress.
    dealii::SymmetricTensor<2, dim> stress(const SplitStiffness<dim> &rock)
    {
      return rock.whole * elastic_strain(rock, strain());
    }

    /// Calls `visit(q)` after evaluating at each quadrature point of a cell.
    template <typename Visitor>
    void integrate(const Index<dim> &cell, const Accuracy accuracy, const Visitor &visit)
    {
      basis.reinit(cell);
      for (int piece = 0; piece < basis.n_pieces(); ++piece)
      {
        select(piece);
        basis.make_rule(accuracy, rule);
        for (const WeightedPoint<dim> &q : rule)
        {
          evaluate(q.point);
          visit(q);
        }
      }
    }

    /// Of a cell, without the initial stress.
    double strain_energy(const Index<dim> &cell, const SplitStiffness<dim> &rock)
    {
      Lanes work = 0;
      basis.reinit(cell);
      for (int piece = 0; piece < basis.n_pieces(); ++piece)
      {
        select(piece);
        basis.make_rule(Accuracy::full, rule);
        for_each_batch(rule,
                       [&](const PointBatch<dim> &batch)
                       {
                         const dealii::SymmetricTensor<2, dim, Lanes> total =
                             symmetrize(gradient_at(batch));
                         work +=
                             batch.weights * (total * (rock.whole * elastic_strain(rock, total)));
                       });
      }
      return work.sum() / 2;
    }

    CellBasis<dim> basis;
    dealii::Tensor<1, dim> value;
    dealii::Tensor<2, dim> gradient;

  private:
    const std::vector<double> &values;
    std::vector<dealii::Tensor<1, dim>> coefficients;
    Rule<dim> rule;
    int selected = 0;
    MeanDilatation<dim> dilatation;
    std::optional<double> mean_dilatation;
  };

  /// The displacement above a patch less that below it, at a local point.
  template <int dim>
  dealii::Tensor<1, dim> jump_at(PatchBasis<dim> &basis, const std::vector<double> &values,
                                 const dealii::Point<dim> &point)
  {
    basis.evaluate(point);
    dealii::Tensor<1, dim> jump;
    for (std::size_t f = 0; f < basis.jumps.size(); ++f)
      for (int c = 0; c < dim; ++c)
        jump[c] += basis.jumps[f] * values[basis.below.unknown(f) + c];
    return jump;
  }

  /// The effective traction at a local point of the patch that `basis` is on.
  template <int dim>
  dealii::Tensor<1, dim>
  face_traction(const Displacement<dim> &displacement, PatchBasis<dim> &basis,
                const typename CutCell<dim>::Patch &patch, const dealii::Point<dim> &point)
  {
    const SystemData<dim> &system = displacement.system();
    dealii::Tensor<1, dim> traction;
    if (const FaceTractions<dim> *contact = displacement.face_tractions())
      traction = contact->patches[system.faces->number(*basis.below.cut(), patch)].traction;
    else if (const FaceProperties<dim> law(system.space.network(), system.body);
             law.may_be_joint(patch.fracture))
      traction = law.stiffness(patch.fracture, point, patch.normal) *
                 jump_at(basis, displacement.values(), point);
    return traction;
  }

  /// The initial stress at a local point.
  template <int dim>
  dealii::SymmetricTensor<2, dim> initial_stress(const Displacement<dim> &displacement,
                                                 const dealii::Point<dim> &point)
  {
    const auto &field = displacement.loads().initial_stress;
    return field ? field(displacement.system().space.grid().to_user(point))
                 : dealii::SymmetricTensor<2, dim>();
  }

  /// Calls `visit(cell, patch)` for the patches of the owned cells.
  template <int dim, typename Visitor>
  void for_each_owned_patch(const SpaceData<dim> &space, const Visitor &visit)
  {
    for (const CutCell<dim> &cell : space.mesh.cut_cells())
      if (space.mesh.owns(cell.index))
        for (const auto &patch : cell.patches)
          visit(cell, patch);
  }

  /// Moves the blocks that are free to move, by the rule that Displacement states. `values` are
  /// those of the known unknowns. Collective.
  template <int dim>
  void place_free_blocks(const SystemData<dim> &system, std::vector<double> &values);
} // namespace msxfem
