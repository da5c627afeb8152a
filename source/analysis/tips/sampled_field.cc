#include "analysis/tips/sampled_field.h"

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  SampledField<dim>::SampledField(const Displacement<dim> &displacement)
      : displacement(displacement),
        law(displacement.system().space.network(), displacement.system().body), field(displacement),
        patch_basis(displacement.system().space),
        load_rules(displacement.system().space.network(), displacement.loads())
  {
  }

  template <int dim>
  void SampledField<dim>::trim()
  {
    // The domains of tips seldom meet.
    if (batches.size() * sizeof(Batch) > (dim == 2 ? 0 : 60'000'000))
    {
      batches.clear();
      known.clear();
    }
  }

  template <int dim>
  template <typename Add>
  typename SampledField<dim>::Batches
  SampledField<dim>::find(const Index<dim> &cell, const int part, const int kind, const Add &add)
  {
    const std::uint64_t number = displacement.system().space.mesh.number(cell);
    const auto [entry, is_new] =
        known.try_emplace(number << 32 | part << 4 | kind, batches.size(), 0);
    auto &[first, size] = entry->second;
    if (is_new)
    {
      add();
      size = batches.size() - first;
    }
    return {batches.data() + first, std::size_t(size)};
  }

  template <int dim>
  void SampledField<dim>::select(const Index<dim> &cell, const int piece)
  {
    if (!rock || field.basis.cell() != cell)
    {
      rock = displacement.system().rock(cell);
      field.basis.reinit(cell);
    }
    field.select(piece);
  }

  template <int dim>
  template <typename Force>
  void SampledField<dim>::append(const Rule<dim> &usual, const Rule<dim> &divided,
                                 const Force &force)
  {
    for_each_batch(divided.empty() ? usual : divided,
                   [&](const PointBatch<dim> &at)
                   {
                     const LaneTensor<2, dim> gradient = field.gradient_at(at);
                     const Symmetric strain = field.elastic_strain(*rock, symmetrize(gradient));
                     Batch &batch = batches.emplace_back(
                         Batch{at, gradient, strain, rock->whole * strain, {}, {}});
                     for (int lane = 0; lane < Lanes::width; ++lane)
                     {
                       lanes::set(batch.force, lane, force(at.point(lane)));
                       if (!displacement.loads().initial_stress)
                         continue;
                       const SymmetricTensor<2, dim> initial =
                           initial_stress(displacement, at.point(lane));
                       for (unsigned int i = 0; i < initial.n_independent_components; ++i)
                         lanes::set(batch.initial_stress.access_raw_entry(i), lane,
                                    initial.access_raw_entry(i));
                     }
                   });
  }

  template <int dim>
  typename SampledField<dim>::Batches
  SampledField<dim>::in_piece(const Index<dim> &cell, const int piece, const Accuracy accuracy,
                              const bool is_finer_at_tips)
  {
    const auto add = [&]
    {
      select(cell, piece);
      field.basis.make_rule(
          is_finer_at_tips && field.basis.has_tips() ? Accuracy::reduced : accuracy, rule);
      const auto &body_force = displacement.loads().body_force;
      append(rule, load_rules.in_piece(field.basis),
             [&](const Point<dim> &point)
             {
               return body_force ? body_force(displacement.system().space.grid().to_user(point))
                                 : Tensor<1, dim>();
             });
    };
    return find(cell, piece, is_finer_at_tips && accuracy == Accuracy::rough ? 3 : int(accuracy),
                add);
  }

  template <int dim>
  typename SampledField<dim>::Batches
  SampledField<dim>::on_patch(const CutCell<dim> &cell, const Patch &patch, const bool is_above,
                              const Accuracy accuracy)
  {
    const auto add = [&]
    {
      patch_basis.reinit(cell, patch, accuracy);
      select(is_above ? patch_basis.above.cell() : cell.index,
             is_above ? patch.other : patch.piece);
      append(patch_basis.rule, load_rules.on_patch(patch_basis.below, patch),
             [&](const Point<dim> &point)
             {
               return face_traction(displacement, patch_basis, patch, point) -
                      law.pressure(displacement.loads(), patch.fracture, point) * patch.normal;
             });
    };
    return find(cell.index, &patch - cell.patches.data(), (is_above ? 8 : 4) + int(accuracy), add);
  }

  template <int dim>
  typename SampledField<dim>::Batches SampledField<dim>::on_wall(const CutCell<dim> &cell,
                                                                 const Wall &wall)
  {
    const auto add = [&]
    {
      select(cell.index, wall.piece);
      facet_rule(wall.facet, field.basis.singularities(), rule);
      append(rule, load_rules.on_wall(field.basis, wall),
             [&](const Point<dim> &point)
             { return law.wall_traction(displacement.loads(), wall, point); });
    };
    return find(cell.index, &wall - cell.walls.data(), 12, add);
  }

  template class SampledField<2>;
  template class SampledField<3>;
} // namespace msxfem
