#include "analysis/tips/tip_rock.h"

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

    /// Near the logarithm of the ratio of their energies, at the strains where those differ most.
    template <int dim>
    double contrast_of(const SymmetricTensor<4, dim> &a, const SymmetricTensor<4, dim> &b)
    {
      const SymmetricTensor<4, dim> product = (invert(a) - invert(b)) * (b - a);
      double sum = 0;
      for (int i = 0; i < dim; ++i)
        for (int j = 0; j < dim; ++j)
          sum += product[i][j][i][j];
      return std::sqrt(std::abs(sum) / 2);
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
    const SymmetricTensor<4, dim> at_origin = stiffness_near(system, frame.origin);
    for (const Index<dim> &cell : cells)
    {
      stiffnesses.push_back(system.space.mesh.has_rock(cell) ? system.stiffness(cell) : at_origin);
      is_uniform = is_uniform && stiffnesses.back() == stiffnesses[0];
    }
    at_tip = of_cells = {lame_of(stiffnesses[0]), lame_of(stiffnesses[0])};
    is_isotropic = has_isotropy(stiffnesses[0]);
    if (is_uniform)
    {
      field_at_tip = field_of_cells = anisotropic_field(stiffnesses[0], frame);
      return;
    }

    std::vector<SymmetricTensor<4, dim>> at_front;
    std::vector<SymmetricTensor<4, dim>> nearby;
    std::array<SymmetricTensor<4, dim>, 2> means;
    std::array<std::vector<Lame>, 2> along_front;
    for (const FrontPoint<dim> &q : front_rule(front, frame.origin, 2 * size, h / 2))
      for (int side = 0; side < 2; ++side)
        for (const double ahead : {-1, 1})
          if (const Index<dim> cell = grid.cell_at(
                  q.point + 1e-4 * h * ((2 * side - 1.) * q.normal + 0.01 * ahead * frame.axes[0]));
              cells.contains(cell))
          {
            means[side] += at_front.emplace_back(stiffnesses[cells.position(cell)]);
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
        nearby.push_back(stiffness);
      }
    }

    is_layered = (dim == 2 || front.plane) && has_layers(system, frame, inside);
    for (int side = 0; side < 2 && is_layered; ++side)
      if (const auto stiffness =
              stiffness_at(system, frame.origin + (2 * side - 1.) * 1e-3 * h * frame.axes[1]))
        at_tip[side] = lame_of(*stiffness);
    is_on_interface = is_layered && contrast_of(at_tip[0], at_tip[1]) > 0.01;
    if (!is_isotropic && !is_on_interface && !at_front.empty())
      heed_anisotropy(system, frame, at_front, nearby);
  }

  template <int dim>
  void TipRock<dim>::heed_anisotropy(const SystemData<dim> &system, const FrontFrame<dim> &frame,
                                     const std::vector<SymmetricTensor<4, dim>> &at_front,
                                     const std::vector<SymmetricTensor<4, dim>> &nearby)
  {
    if constexpr (dim == 2)
    {
      SymmetricTensor<4, 2> mean;
      for (const SymmetricTensor<4, 2> &stiffness : at_front)
        mean += stiffness / double(at_front.size());
      for (const SymmetricTensor<4, 2> &stiffness : at_front)
        contrast_along_front = std::max(contrast_along_front, contrast_of(stiffness, mean));
      for (const SymmetricTensor<4, 2> &stiffness : nearby)
        contrast_nearby = std::max(contrast_nearby, contrast_of(stiffness, mean));

      std::array<SymmetricTensor<4, 2>, 2> faces = {mean, mean};
      const double gap = 1e-3 * system.space.grid().smallest_spacing();
      for (int side = 0; side < 2 && is_layered; ++side)
        faces[side] = stiffness_at(system, frame.origin + (2 * side - 1.) * gap * frame.axes[1])
                          .value_or(mean);
      is_on_interface = contrast_of(faces[0], faces[1]) > 0.01;
      if (is_on_interface)
        return;
      field_of_cells.emplace(mean, frame.axes);
      field_at_tip.emplace(faces[0], frame.axes);
    }
  }

  template <int dim>
  std::optional<AnisotropicField> anisotropic_field(const SymmetricTensor<4, dim> &stiffness,
                                                    const FrontFrame<dim> &frame)
  {
    if constexpr (dim == 2)
      if (!has_isotropy(stiffness))
        return AnisotropicField(stiffness, frame.axes);
    return {};
  }

  template std::optional<AnisotropicField> anisotropic_field(const SymmetricTensor<4, 2> &,
                                                             const FrontFrame<2> &);
  template std::optional<AnisotropicField> anisotropic_field(const SymmetricTensor<4, 3> &,
                                                             const FrontFrame<3> &);
  template <int dim>
  SymmetricTensor<4, dim> stiffness_near(const SystemData<dim> &system, const Point<dim> &point)
  {
    const Grid<dim> &grid = system.space.grid();
    for (const int reach : {0, 1})
      for (const Index<dim> &cell :
           IndexBox<dim>::at(grid.cell_at(point)).grown(reach, reach).within(grid.cells()))
        if (system.space.mesh.has_rock(cell))
          return system.stiffness(cell);
    return system.body.stiffness(grid.to_user(point));
  }

  template SymmetricTensor<4, 2> stiffness_near(const SystemData<2> &, const Point<2> &);
  template SymmetricTensor<4, 3> stiffness_near(const SystemData<3> &, const Point<3> &);
  template struct TipRock<2>;
  template struct TipRock<3>;
} // namespace msxfem
