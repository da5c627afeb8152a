#include "analysis/tip_rock.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    double contrast_of(const Lame &a, const Lame &b)
    {
      return std::abs(std::log(a.mu / b.mu)) +
             std::abs(std::log((a.kappa() + 1) / (b.kappa() + 1)));
    }

    template <int dim>
    bool has_isotropy(const SymmetricTensor<4, dim> &stiffness)
    {
      const auto [lambda, mu] = lame_of(stiffness);
      const SymmetricTensor<4, dim> isotropic =
          lambda * outer_product(unit_symmetric_tensor<dim>(), unit_symmetric_tensor<dim>()) +
          2 * mu * SymmetricTensor<4, dim>(identity_tensor<dim>());
      return (stiffness - isotropic).norm() < 5e-3 * mu;
    }

    /// The body's own field between the cells' centres, which is all that it has to be valid at.
    template <int dim>
    std::optional<SymmetricTensor<4, dim>> stiffness_at(const SystemData<dim> &system,
                                                        const Point<dim> &point)
    {
      const Grid<dim> &grid = system.space.grid();
      for (int axis = 0; axis < dim; ++axis)
        if (point[axis] <= 0 || point[axis] >= grid.upper[axis] - grid.lower[axis])
          return {};
      try
      {
        return system.body.stiffness(grid.to_user(point));
      }
      catch (const InputError &)
      {
        return {};
      }
    }

    /// Compares each cell with the rock abreast of it, and a little behind and ahead.
    template <int dim>
    bool has_layers(const SystemData<dim> &system, const FrontFrame<dim> &frame,
                    const std::vector<Index<dim>> &cells)
    {
      const Grid<dim> &grid = system.space.grid();
      const double h = grid.smallest_spacing();
      for (const Index<dim> &cell : cells)
      {
        // Off the centre, where an inclined interface may lie.
        const auto position = frame.locate(grid.centre(cell));
        const Point<dim> point = grid.centre(cell) + 0.0137 * h * position.axes[1];
        const auto own = stiffness_at(system, point);
        for (const double step : {-position.z.real(), -h, h})
          if (const auto other = stiffness_at(system, point + step * position.axes[0]);
              own && other && (*own - *other).norm() > 1e-3 * own->norm())
            return false;
      }
      return true;
    }
  } // namespace

  template <int dim>
  TipRock<dim>::TipRock(const SystemData<dim> &system, const Front<dim> &front,
                        const FrontFrame<dim> &frame, const IndexBox<dim> &cells,
                        const double radius)
  {
    const Grid<dim> &grid = system.space.grid();
    const double h = grid.smallest_spacing();
    const double size = std::pow(grid.cell_volume(), 1. / dim);
    std::vector<SymmetricTensor<4, dim>> stiffnesses;
    stiffnesses.reserve(cells.size());
    for (const Index<dim> &cell : cells)
    {
      stiffnesses.push_back(system.stiffness(cell));
      is_uniform = is_uniform && stiffnesses.back() == stiffnesses[0];
    }
    at_tip = of_cells = {lame_of(stiffnesses[0]), lame_of(stiffnesses[0])};
    is_isotropic = has_isotropy(stiffnesses[0]);
    if (is_uniform)
      return;

    std::array<SymmetricTensor<4, dim>, 2> means;
    std::array<std::vector<Lame>, 2> along_front;
    for (const FrontPoint<dim> &q : front_rule(front, frame.origin, 2 * size, h / 2))
      for (int side = 0; side < 2; ++side)
        for (const double ahead : {-1, 1})
          if (const Index<dim> cell = grid.cell_at(
                  q.point + 1e-4 * h * ((2 * side - 1.) * q.normal + 0.01 * ahead * frame.axes[0]));
              cells.contains(cell))
          {
            means[side] += stiffnesses[cells.position(cell)];
            along_front[side].push_back(lame_of(stiffnesses[cells.position(cell)]));
          }
    for (int side = 0; side < 2; ++side)
      if (!along_front[side].empty())
      {
        at_tip[side] = of_cells[side] = lame_of(means[side] / double(along_front[side].size()));
        for (const Lame &rock : along_front[side])
          contrast_along_front = std::max(contrast_along_front, contrast_of(rock, of_cells[side]));
      }

    std::vector<Index<dim>> inside;
    for (const Index<dim> &cell : cells)
    {
      Tensor<1, dim> offset = grid.centre(cell) - frame.origin;
      const bool is_above = offset * frame.axes[1] > 0;
      for (int axis = 0; axis < dim; ++axis)
        offset[axis] /= grid.spacing(axis);
      const SymmetricTensor<4, dim> &stiffness = stiffnesses[cells.position(cell)];
      if (offset.norm() < radius + 0.5)
        inside.push_back(cell);
      if (offset.norm() < 2)
      {
        contrast_nearby =
            std::max(contrast_nearby, contrast_of(lame_of(stiffness), of_cells[is_above]));
        is_isotropic = is_isotropic && has_isotropy(stiffness);
      }
    }

    is_layered = (dim == 2 || front.plane) && has_layers(system, frame, inside);
    for (int side = 0; side < 2 && is_layered; ++side)
      if (const auto stiffness =
              stiffness_at(system, frame.origin + (2 * side - 1.) * 1e-3 * h * frame.axes[1]))
        at_tip[side] = lame_of(*stiffness);
    is_on_interface = is_layered && contrast_of(at_tip[0], at_tip[1]) > 0.01;
  }

  template struct TipRock<2>;
  template struct TipRock<3>;
} // namespace msxfem
