#include "mechanics/contact/faces/films.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// In cells. Slip that changes sides stretches the film, and so meets this share of the rock's
    /// resistance.
    constexpr double thickness = 1e-3;

    /// Whether a nearly parallel fracture lies this far along `step` from a point, or nearer.
    template <int dim>
    bool meets_parallel_face(const CutMesh<dim> &mesh, const Point<dim> &point,
                             const Tensor<1, dim> &step, const Facet<dim> &own)
    {
      const Grid<dim> &grid = mesh.grid();
      Tensor<1, dim> margin;
      for (int axis = 0; axis < dim; ++axis)
        margin[axis] = 1.01 * step.norm();
      const IndexBox<dim> cells{grid.cell_at(point - margin), grid.cell_at(point + margin)};
      for (const Index<dim> &cell : cells.grown(0, 1))
        if (const CutCell<dim> *cut = mesh.cut_cell(cell))
          for (const auto &other : cut->patches)
          {
            const double approach = other.normal * step;
            if (&other.facet == &own || std::abs(approach) < 0.99 * step.norm())
              continue;
            const double share = other.normal * (other.facet[0] - point) / approach;
            // The thinnest films are thinner than their faces' positions are exact.
            if (share < -0.01 || share > 1)
              continue;
            const auto edges = rim<dim>(other.facet, other.normal);
            if (std::all_of(edges.begin(), edges.end(),
                            [&](const Hyperplane<dim> &edge)
                            { return edge.distance(point + share * step) <= 1e-6 * step.norm(); }))
              return true;
          }
      return false;
    }

    /// The largest volume that the piece shares a function with.
    template <int dim>
    double largest_component(const SpaceData<dim> &space, const Index<dim> &cell, const int piece)
    {
      double largest = 0;
      for (int v = 0; v < (1 << dim); ++v)
      {
        const Index<dim> node = vertex_of(cell, v);
        const int number = space.mesh.number(node);
        double volume = 0;
        for (const Index<dim> &other :
             IndexBox<dim>::at(node).grown(1, 0).within(space.grid().cells()))
        {
          const int vertex = IndexBox<dim>::at(other).grown(0, 1).position(node);
          const CutCell<dim> *cut = space.mesh.cut_cell(other);
          for (int p = 0; p < (cut ? int(cut->pieces.size()) : 1); ++p)
            if (space.component(number, vertex, p) == space.component(number, v, piece))
              volume += cut ? cut->pieces[p].volume : space.grid().cell_volume();
        }
        largest = std::max(largest, volume);
      }
      return largest;
    }
  } // namespace

  template <int dim>
  bool bonds_a_film(const SpaceData<dim> &space, const CutCell<dim> &cell,
                    const typename CutCell<dim>::Patch &patch)
  {
    // The side goes by a direction that no map is likely to share.
    double lean = 0;
    for (int axis = 0; axis < dim; ++axis)
      lean += patch.normal[axis] * std::array{1., 0.4142, 0.2718}[axis];
    const bool is_above = lean > 0;
    const double reach = thickness * space.grid().smallest_spacing();
    if (!meets_parallel_face(space.mesh, middle<dim>(patch.facet),
                             (is_above ? reach : -reach) * patch.normal, patch.facet))
      return false;

    // Round a tip, the film shares its functions with the rock beyond. A bond would pin that too.
    const bool is_next = is_above && patch.side != CutCell<dim>::inside;
    return largest_component(space, is_next ? moved(cell.index, patch.side / 2, 1) : cell.index,
                             is_above ? patch.other : patch.piece) <
           20 * thickness * space.grid().cell_volume();
  }

  template bool bonds_a_film(const SpaceData<2> &, const CutCell<2> &, const CutCell<2>::Patch &);
  template bool bonds_a_film(const SpaceData<3> &, const CutCell<3> &, const CutCell<3>::Patch &);
} // namespace msxfem
