#include "analysis/tips/reliability.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// Whether another fracture, or another stretch of this one, passes so near to the tip that the
    /// elements between them cannot follow the stress.
    template <int dim>
    bool is_crowded(const SpaceData<dim> &space, const FrontFrame<dim> &frame)
    {
      const Grid<dim> &grid = space.grid();
      const double size = std::pow(grid.cell_volume(), 1. / dim);
      for (const Index<dim> &cell :
           IndexBox<dim>::at(grid.cell_at(frame.origin)).grown(3, 3).within(grid.cells()))
        if (const CutCell<dim> *cut = space.mesh.cut_cell(cell))
          for (const auto &patch : cut->patches)
          {
            const Point<dim> point = middle<dim>(patch.facet);
            const std::complex<double> z = frame.locate(point).z;
            if (point.distance(frame.origin) < 1.5 * size &&
                std::abs(z.imag()) > 0.02 * size - 0.3 * z.real() + (dim == 2 ? 0 : 0.1 * size))
              return true;
            if (dim == 2 && std::abs(z) < 3 * size &&
                std::abs(z.imag()) > std::max(-z.real(), size))
              return true;
          }
      return false;
    }

    /// As for a side: within two cells of a tip, or two and a half of a front.
    template <int dim>
    bool is_near_wall(const SpaceData<dim> &space, const Point<dim> &origin)
    {
      const Grid<dim> &grid = space.grid();
      const double reach = (dim == 2 ? 2 : 2.5) * std::pow(grid.cell_volume(), 1. / dim);
      for (const Index<dim> &cell :
           IndexBox<dim>::at(grid.cell_at(origin)).grown(3, 3).within(grid.cells()))
        if (const CutCell<dim> *cut = space.mesh.cut_cell(cell))
          for (const auto &wall : cut->walls)
            if (middle<dim>(wall.facet).distance(origin) < reach)
              return true;
      return false;
    }

    /// The factors change steeply where a front meets a side, unless that is a mirror plane. A free
    /// side disturbs K_I little, but couples the other two.
    template <int dim>
    bool is_disturbed_by_side(const SystemData<dim> &system, const FrontFrame<dim> &frame,
                              const double shear_share)
    {
      const Grid<dim> &grid = system.space.grid();
      for (int side = 0; side < 2 * dim; ++side)
      {
        const int axis = side / 2;
        const double cells =
            std::abs(frame.origin[axis] / grid.spacing(axis) - (side % 2) * grid.n_cells[axis]);
        if (cells > 2.5)
          continue;
        Point<dim> foot = frame.origin;
        foot[axis] = (side % 2) * grid.n_cells[axis] * grid.spacing(axis);
        const auto &is_fixed = system.body.is_fixed[side];
        const int n_fixed = std::count(is_fixed.begin(), is_fixed.end(), true);
        const bool is_mirror = n_fixed == (is_fixed[axis] ? 1 : 2);
        if (std::abs(frame.locate(foot).axes[dim - 1][axis]) < 0.98 ||
            !(is_mirror || (n_fixed == 0 && shear_share < 0.15)))
          return true;
      }
      return false;
    }

    template <int dim>
    bool is_rock_resolved(const typename InteractionIntegral<dim>::Result &found)
    {
      const TipRock<dim> &rock = found.rock;
      if (!rock.has_known_field() || rock.contrast_along_front > 0.2)
        return false;
      return rock.is_layered ? std::abs(found.correction - 1) < 0.2 : rock.contrast_nearby < 0.3;
    }
  } // namespace

  template <int dim>
  bool can_be_trusted(const SystemData<dim> &system, const FrontFrame<dim> &frame,
                      const double radius, const typename InteractionIntegral<dim>::Result &found)
  {
    const double size = std::pow(system.space.grid().cell_volume(), 1. / dim);
    double square = 0;
    double difference = 0;
    for (int mode = 0; mode < dim; ++mode)
    {
      square += std::pow(found.factors[0][mode], 2);
      difference += std::pow(found.factors[0][mode] - found.factors[1][mode], 2);
    }
    if (radius < 3 || difference > 0.05 * 0.05 * square || !is_rock_resolved<dim>(found) ||
        is_crowded(system.space, frame) || is_near_wall(system.space, frame.origin))
      return false;
    if (dim == 2)
    {
      const Grid<dim> &grid = system.space.grid();
      return grid.cells().grown(-2, -2).contains(grid.cell_at(frame.origin));
    }
    const double shear_share =
        square > 0 ? std::sqrt(1 - std::pow(found.factors[0][0], 2) / square) : 0;
    return frame.misfit < 0.1 * size && frame.twist < 0.1 &&
           found.domain.extent > 0.5 * system.space.grid().smallest_spacing() &&
           std::abs(found.domain.offset) < size &&
           !is_disturbed_by_side(system, frame, shear_share);
  }

  template <int dim>
  bool leaves_a_ligament(const SpaceData<dim> &space, const typename Front<dim>::Segment &tip)
  {
    const Grid<dim> &grid = space.grid();
    const double width = 0.5 * grid.smallest_spacing();
    if (clip(Facet<dim>{tip.a, tip.a}, Point<dim>(), grid.node(grid.n_cells), -width).empty())
      return true;
    const auto is_ahead = [&](const auto &face)
    {
      const Tensor<1, dim> gap = nearest_on_segment(face.facet[0], face.facet[1], tip.a) - tip.a;
      return gap.norm() < width && gap * tip.ahead > Tolerances(grid).merge;
    };
    for (const Index<dim> &cell :
         IndexBox<dim>::at(grid.cell_at(tip.a)).grown(1, 1).within(grid.cells()))
      if (const CutCell<dim> *cut = space.mesh.cut_cell(cell);
          cut && (std::any_of(cut->patches.begin(), cut->patches.end(), is_ahead) ||
                  std::any_of(cut->walls.begin(), cut->walls.end(), is_ahead)))
        return true;
    return false;
  }

  template bool leaves_a_ligament(const SpaceData<2> &, const Front<2>::Segment &);
  template bool can_be_trusted(const SystemData<2> &, const FrontFrame<2> &, double,
                               const InteractionIntegral<2>::Result &);
  template bool can_be_trusted(const SystemData<3> &, const FrontFrame<3> &, double,
                               const InteractionIntegral<3>::Result &);
} // namespace msxfem
