#include "evolution/upscaling/means.h"

#include "analysis/field/cell_field.h"
#include "base/mpi.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// Sums what `integral(cell)` gives for each cell of the range, over the range's volume.
    template <int dim, typename Integral>
    SymmetricTensor<2, dim> mean_over(const SpaceData<dim> &space, const IndexBox<dim> &range,
                                      const Integral &integral)
    {
      SymmetricTensor<2, dim> sum;
      const auto add = [&](const Index<dim> &cell)
      {
        if (range.contains(cell))
          sum += integral(cell);
      };
      mpi::share_errors(space.communicator(), [&] { space.mesh.for_each_owned_cell(add); });
      for (unsigned int i = 0; i < sum.n_independent_components; ++i)
        sum.access_raw_entry(i) = mpi::sum(sum.access_raw_entry(i), space.communicator());
      return sum / (space.grid().cell_volume() * range.size());
    }
  } // namespace

  template <int dim>
  SymmetricTensor<2, dim> mean_strain_in(const Displacement<dim> &displacement,
                                         const IndexBox<dim> &range)
  {
    const SpaceData<dim> &space = displacement.system().space;
    CellField<dim> field(displacement);
    Rule<dim> rule;
    double area = 0;
    const auto add_side = [&](const int side, Tensor<2, dim> &sum)
    {
      for (const auto &face : field.basis.piece().faces)
        if (face.plane == side)
        {
          facet_rule(face.facet, field.basis.singularities(), rule);
          for (const WeightedPoint<dim> &q : rule)
          {
            field.evaluate(q.point);
            sum[side / 2] += (side % 2 == 0 ? -q.weight : q.weight) * field.value;
            area += q.weight;
          }
        }
    };
    const auto integral = [&](const Index<dim> &cell)
    {
      Tensor<2, dim> sum;
      for (int side = 0; side < 2 * dim; ++side)
        if (cell[side / 2] == (side % 2 == 0 ? range.lower[side / 2] : range.upper[side / 2] - 1))
        {
          field.basis.reinit(cell);
          for (int piece = 0; piece < field.basis.n_pieces(); ++piece)
          {
            field.select(piece);
            add_side(side, sum);
          }
        }
      return symmetrize(sum);
    };
    const SymmetricTensor<2, dim> mean = mean_over(space, range, integral);

    double whole = 0;
    for (int axis = 0; axis < dim; ++axis)
      whole += 2 * space.grid().cell_volume() * range.size() /
               (range.extent(axis) * space.grid().spacing(axis));
    if (mpi::sum(area, space.communicator()) < (1 - 1e-4) * whole)
      throw InputError("Upscaling: the sides of the box, or of its Window, are not all in rock, so "
                       "it has no mean strain. Move them into the rock.");
    return mean;
  }

  template <int dim>
  SymmetricTensor<2, dim> mean_stress_in(const Displacement<dim> &displacement,
                                         const IndexBox<dim> &range)
  {
    CellField<dim> field(displacement);
    const auto integral = [&](const Index<dim> &cell)
    {
      const SplitStiffness<dim> rock = displacement.system().rock(cell);
      SymmetricTensor<2, dim> strain;
      field.integrate(cell, Accuracy::full,
                      [&](const WeightedPoint<dim> &q)
                      { strain += q.weight * field.elastic_strain(rock, field.strain()); });
      return rock.whole * strain;
    };
    return mean_over(displacement.system().space, range, integral);
  }

#define INSTANTIATE(dim)                                                                           \
  template SymmetricTensor<2, dim> mean_strain_in(const Displacement<dim> &,                       \
                                                  const IndexBox<dim> &);                          \
  template SymmetricTensor<2, dim> mean_stress_in(const Displacement<dim> &, const IndexBox<dim> &);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
