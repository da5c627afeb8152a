// The rules of the direct kernel, as deal.II's quadratures on the unit cell.

#include "mechanics/dofs/dof_data.h"
#include "mesh/fracture_mesh.h"

#include <deal.II/base/quadrature_lib.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// Takes points of one piece to the unit cell. The enrichment functions tell the piece by the
    /// point, so a point on or near a face is first moved clear of it, by as little as will do.
    template <int dim>
    class ToUnitCell
    {
    public:
      /// With a `side`, the points stay exactly on that side of the cell.
      ToUnitCell(const SpaceData<dim> &space, const Index<dim> &cell, const int piece,
                 const int side = CutCell<dim>::inside)
          : grid(space.grid()), cell(cell), cut(space.mesh.cut_cell(cell)), piece(piece),
            side(side), margin(1e-14 * grid.lower.distance(grid.upper))
      {
      }

      Point<dim> operator()(const Point<dim> &given) const
      {
        Point<dim> point = on_side(given);
        for (double step = 1e-13; step < 1 && cut && !is_clear(point); step *= 4)
          point = on_side(given + step * (cut->pieces[piece].centroid - given));
        Point<dim> unit;
        for (int axis = 0; axis < dim; ++axis)
          unit[axis] = side >= 0 && axis == side / 2
                           ? side % 2
                           : (point[axis] - grid.node(cell)[axis]) / grid.spacing(axis);
        return unit;
      }

    private:
      Point<dim> on_side(Point<dim> point) const
      {
        if (side >= 0)
          point[side / 2] = grid.node(moved(cell, side / 2, side % 2))[side / 2];
        return point;
      }

      /// Whether the roundoff of a mapping cannot take it into another piece.
      bool is_clear(const Point<dim> &point) const
      {
        const double own = cut->excess(piece, point);
        for (int other = 0; other < int(cut->pieces.size()); ++other)
          if (other != piece && cut->excess(other, point) < own + margin)
            return false;
        return true;
      }

      const Grid<dim> &grid;
      Index<dim> cell;
      const CutCell<dim> *cut;
      int piece;
      int side;
      double margin;
    };

    /// FEValues takes no empty rule, so where there is no rock it gets a point without weight.
    template <int dim>
    Quadrature<dim> with_a_point(std::vector<Point<dim>> points, std::vector<double> weights)
    {
      points.resize(std::max<std::size_t>(points.size(), 1));
      weights.resize(points.size());
      return {points, weights};
    }
  } // namespace

  template <int dim>
  bool EnrichedDoFs<dim>::has_rock(const Cell &cell) const
  {
    return data().space.mesh.has_rock(data().index_of(cell));
  }

  template <int dim>
  bool EnrichedDoFs<dim>::has_gauss_quadrature(const Cell &cell) const
  {
    const SpaceData<dim> &space = data().space;
    const Index<dim> index = data().index_of(cell);
    if (const CutCell<dim> *cut = space.mesh.cut_cell(index);
        cut && (cut->pieces.size() > 1 || cut->has_void))
      return false;
    if (!data().slots[cell->active_cell_index()])
      return true;
    CellBasis<dim> basis(space);
    basis.reinit(index);
    return !basis.has_tips();
  }

  template <int dim>
  Quadrature<dim> EnrichedDoFs<dim>::quadrature(const Cell &cell) const
  {
    if (has_gauss_quadrature(cell))
      return QGauss<dim>(2);
    const SpaceData<dim> &space = data().space;
    CellBasis<dim> basis(space);
    basis.reinit(data().index_of(cell));
    Rule<dim> rule;
    std::vector<Point<dim>> points;
    std::vector<double> weights;
    for (int piece = 0; piece < basis.n_pieces(); ++piece)
    {
      basis.select(piece);
      basis.make_rule(Accuracy::full, rule);
      const ToUnitCell<dim> to_unit(space, basis.cell(), piece);
      for (const WeightedPoint<dim> &q : rule)
      {
        points.push_back(to_unit(q.point));
        weights.push_back(q.weight / space.grid().cell_volume());
      }
    }
    return with_a_point(std::move(points), std::move(weights));
  }

  template <int dim>
  Quadrature<dim - 1> EnrichedDoFs<dim>::face_quadrature(const Cell &cell,
                                                         const unsigned int face) const
  {
    AssertIndexRange(face, 2 * dim);
    const SpaceData<dim> &space = data().space;
    const int axis = face / 2;
    CellBasis<dim> basis(space);
    basis.reinit(data().index_of(cell));
    Rule<dim> rule;
    std::vector<Point<dim - 1>> points;
    std::vector<double> weights;
    for (int piece = 0; piece < basis.n_pieces(); ++piece)
    {
      basis.select(piece);
      const ToUnitCell<dim> to_unit(space, basis.cell(), piece, face);
      for (const auto &part : basis.piece().faces)
      {
        if (part.plane != int(face))
          continue;
        facet_rule(part.facet, basis.singularities(), rule);
        for (const WeightedPoint<dim> &q : rule)
        {
          // deal.II's coordinates on a face follow its normal in cyclic order.
          const Point<dim> unit = to_unit(q.point);
          Point<dim - 1> &point = points.emplace_back();
          for (int k = 0; k < dim - 1; ++k)
            point[k] = unit[(axis + 1 + k) % dim];
          weights.push_back(q.weight * space.grid().spacing(axis) / space.grid().cell_volume());
        }
      }
    }
    return with_a_point(std::move(points), std::move(weights));
  }

  template <int dim>
  std::vector<FractureFace<dim>> EnrichedDoFs<dim>::fracture_faces(const Cell &cell) const
  {
    AssertThrow(cell->is_locally_owned() || !data().space.mesh.cut_cell(data().index_of(cell)),
                ExcMessage("Give a locally owned cell."));
    return data().fracture_faces(cell);
  }

  template <int dim>
  std::vector<FractureFace<dim>> DoFData<dim>::fracture_faces(const Cell &cell) const
  {
    const Grid<dim> &grid = space.grid();
    const CutCell<dim> *cut = space.mesh.cut_cell(index_of(cell));
    std::vector<FractureFace<dim>> faces;
    if (!cut)
      return faces;
    PatchBasis<dim> basis(space);
    for (const auto &patch : cut->patches)
    {
      const bool is_inside = patch.side == CutCell<dim>::inside;
      if (!is_inside && cell->is_ghost() &&
          (cell->at_boundary(patch.side) || cell->neighbor(patch.side)->is_artificial()))
        continue;
      basis.reinit(*cut, patch);
      if (basis.rule.empty())
        continue;
      FractureFace<dim> &face = faces.emplace_back();
      face.fracture = patch.fracture;
      face.normal = patch.normal;
      const FractureMesh<dim> parts(space.mesh);
      const typename FractureMesh<dim>::Part part{cut, &patch};
      face.id = parts.id(part);
      face.centroid = parts.centroid(part);
      face.neighbours = [parts, part] { return parts.neighbours(part); };
      for (const WeightedPoint<dim> &q : basis.rule)
        face.JxW.push_back(q.weight);

      Tensor<1, dim> unit_normal;
      for (int axis = 0; axis < dim; ++axis)
        unit_normal[axis] = patch.normal[axis] * grid.spacing(axis);
      const auto fill = [&](auto &side, const Index<dim> &index, const int piece, const int on)
      {
        const ToUnitCell<dim> to_unit(space, index, piece, on);
        side.cell = cell_at(index);
        for (const WeightedPoint<dim> &q : basis.rule)
          side.quadrature.push_back(to_unit(q.point),
                                    q.weight * unit_normal.norm() / grid.cell_volume(),
                                    unit_normal / unit_normal.norm());
      };
      fill(face.below, basis.below.cell(), patch.piece, patch.side);
      fill(face.above, basis.above.cell(), patch.other, is_inside ? patch.side : patch.side - 1);
    }
    return faces;
  }

#define INSTANTIATE(dim)                                                                           \
  template bool EnrichedDoFs<dim>::has_rock(const Cell &) const;                                   \
  template bool EnrichedDoFs<dim>::has_gauss_quadrature(const Cell &) const;                       \
  template Quadrature<dim> EnrichedDoFs<dim>::quadrature(const Cell &) const;                      \
  template Quadrature<dim - 1> EnrichedDoFs<dim>::face_quadrature(const Cell &, unsigned int)      \
      const;                                                                                       \
  template std::vector<FractureFace<dim>> DoFData<dim>::fracture_faces(const Cell &) const;        \
  template std::vector<FractureFace<dim>> EnrichedDoFs<dim>::fracture_faces(const Cell &) const;
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
