#include "mechanics/supports/constraints.h"

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  Constraints<dim>::Constraints(const SpaceData<dim> &space, const Body<dim> &body)
      : space(space), states(space.n_known_unknowns(), State::free)
  {
    const IndexBox<dim> inner = space.grid().nodes().grown(-1, -1);
    for (const Index<dim> &coarse : space.mesh.known_coarse_cells())
      for (const Index<dim> &node : space.mesh.mesh().nodes_of(coarse))
        if (!inner.contains(node))
          constrain(node, body);
  }

  template <int dim>
  void Constraints<dim>::constrain(const Index<dim> &node, const Body<dim> &body)
  {
    const Grid<dim> &grid = space.grid();
    const int number = space.mesh.number(node);
    const NodeEnrichment<dim> *enrichment = space.enrichment(number);
    const Point<dim> position = grid.node(node);
    const int first = dim * space.first_function(number);

    // By component and direction. The first side to hold one decides.
    std::map<std::pair<int, int>, Support> found;
    const auto hold = [&](const int side, const int vertex, const int piece, const Facet<dim> &face)
    {
      const Point<dim> corner =
          *std::min_element(face.begin(), face.end(),
                            [&](const auto &a, const auto &b)
                            { return a.distance(position) < b.distance(position); });
      const int component = space.component(number, vertex, piece);
      for (int d = 0; d < dim; ++d)
      {
        if (!body.is_fixed[side][d])
          continue;
        const Support support{node, component, d, side, middle<dim>(face), corner, false};
        Support &kept = found.emplace(std::pair(component, d), support).first->second;
        if (kept.side == side && corner.distance(position) < kept.corner.distance(position))
          kept = support;
        for (std::size_t t = 0; enrichment && t < enrichment->tips.size(); ++t)
          if (enrichment->tips[t].branches[enrichment->first_piece[vertex] + piece] != Branch())
            for (int l = 0; l < 4; ++l)
              states[first + dim * (1 + enrichment->n_jumps + 4 * t + l) + d] = State::fixed;
      }
    };
    for (int side = 0; side < 2 * dim; ++side)
    {
      if (node[side / 2] != (side % 2) * grid.n_cells[side / 2])
        continue;
      for (const Index<dim> &cell : IndexBox<dim>::at(node).grown(1, 0).within(grid.cells()))
      {
        const int vertex = IndexBox<dim>::at(cell).grown(0, 1).position(node);
        const CutCell<dim> *cut = space.mesh.cut_cell(cell);
        const std::vector<Piece<dim>> whole = {
            Piece<dim>::box(grid.node(cell), grid.node(vertex_of(cell, (1 << dim) - 1)))};
        const std::vector<Piece<dim>> &pieces = cut ? cut->pieces : whole;
        for (std::size_t piece = 0; piece < pieces.size(); ++piece)
          for (const auto &face : pieces[piece].faces)
            if (face.plane == side && width<dim>(face.facet) > Tolerances(grid).gap)
              hold(side, vertex, piece, face.facet);
      }
    }
    for (auto &[key, support] : found)
    {
      support.is_tied = found.count({0, support.direction}) == 0;
      states[unknown(support)] = support.is_tied ? State::tied : State::fixed;
      held.push_back(support);
      if (support.is_tied)
        standard_unknowns[unknown(support)] = first + support.direction;
    }
  }

  template <int dim>
  int Constraints<dim>::unknown(const Support &support) const
  {
    return dim * (space.first_function(space.mesh.number(support.node)) + support.component) +
           support.direction;
  }

  template <int dim>
  double Constraints<dim>::value(const Support &support, const Loads<dim> &loads) const
  {
    const Field<dim> &field = loads.displacement[support.side][support.direction];
    if (!field)
      return 0;
    const Grid<dim> &grid = space.grid();
    const auto at = [&](const Point<dim> &point) { return field(grid.to_user(point)); };
    const Point<dim> node = grid.node(support.node);
    const double at_node = at(node);
    if (space.n_components(space.mesh.number(support.node)) == 1)
      return at_node;

    // The data may jump where a fracture meets the side. Look on both sides of that place.
    const auto beside = [&](const Point<dim> &towards)
    {
      const double length = towards.distance(support.corner);
      const double step = 1e-5 * grid.smallest_spacing();
      return length <= step ? towards : support.corner + step / length * (towards - support.corner);
    };
    const Point<dim> in = beside(support.within);
    const Point<dim> out = beside(node);
    const double inside = at(in);
    const double outside = at(out);
    const double variation = std::abs(at(support.within) - inside) + std::abs(at_node - outside);
    if (std::abs(inside - outside) <= 0.01 * variation + 1e-14 * std::abs(at_node))
      return at_node;

    // On a crumb at the node there is no variation to compare with, but the slope carries on.
    Point<dim> further = in + (in - out);
    for (int axis = 0; axis < dim; ++axis)
      further[axis] = std::clamp(further[axis], 0., grid.node(grid.n_cells)[axis]);
    if (std::abs(at(further) - 2 * inside + outside) <= 0.1 * std::abs(inside - outside))
      return at_node;

    // The component's value at the node is what its own data would reach there.
    constexpr double probe = 0.01;
    const Tensor<1, dim> away = support.corner - node;
    if (away.norm() < 0.01 * grid.smallest_spacing() ||
        support.within.distance(support.corner) < 5 * probe * away.norm())
      return at_node + inside - outside;
    const double near = at(support.corner + probe * away);
    const double change = at(support.corner + 2 * probe * away) - near;
    const bool is_smooth =
        std::abs(near - inside) + std::abs(change) < 0.1 * std::abs(inside - outside);
    return is_smooth ? near - (1 + probe) / probe * change : at_node + inside - outside;
  }

  template <int dim>
  std::vector<double> Constraints<dim>::values(const Loads<dim> &loads) const
  {
    // A node's own component comes first.
    std::vector<double> result(states.size());
    for (const Support &support : held)
    {
      const int i = unknown(support);
      result[i] = value(support, loads);
      if (loads.rigid_motion)
        result[i] -= loads.rigid_motion(
            space.grid().to_user(space.grid().node(support.node)))[support.direction];
      if (support.component > 0)
        result[i] -= result[i - dim * support.component];
    }
    return result;
  }

  template <int dim>
  bool Constraints<dim>::touch(const CellBasis<dim> &basis) const
  {
    if (space.grid().cells().grown(-1, -1).contains(basis.cell()))
      return false;
    for (int i = 0; i < dim * basis.n_functions(); ++i)
      if (is_fixed(basis.unknown_of_row(i)))
        return true;
    return false;
  }

  template <int dim>
  void Constraints<dim>::condense(const CellBasis<dim> &basis, Dense &matrix) const
  {
    if (!touch(basis))
      return;
    const int n = matrix.n_rows;
    for (int v = 0; v < CellBasis<dim>::n_vertices; ++v)
      for (int j = dim * basis.first_function(v); j < dim * basis.first_function(v + 1); ++j)
      {
        const State state = states[basis.unknown_of_row(j)];
        if (state == State::free)
          continue;
        if (state == State::tied)
        {
          const int standard = dim * basis.first_function(v) + j % dim;
          for (int i = 0; i < n; ++i)
            matrix(i, standard) -= matrix(i, j);
          for (int i = 0; i < n; ++i)
            matrix(standard, i) -= matrix(j, i);
        }
        for (int i = 0; i < n; ++i)
          if (i != j)
            matrix(i, j) = matrix(j, i) = 0;
      }
  }

  template <int dim>
  void Constraints<dim>::condense(double *forces) const
  {
    for (const auto &[tied, standard] : standard_unknowns)
      if (tied < space.n_owned_unknowns())
        forces[standard] -= forces[tied];
  }

  template <int dim>
  void Constraints<dim>::expand(double *values) const
  {
    for (const auto &[tied, standard] : standard_unknowns)
      if (tied < space.n_owned_unknowns())
        values[tied] -= values[standard];
  }

  template <int dim>
  void Constraints<dim>::contract(double *values) const
  {
    for (const auto &[tied, standard] : standard_unknowns)
      if (tied < space.n_owned_unknowns())
        values[tied] += values[standard];
  }

  template class Constraints<2>;
  template class Constraints<3>;
} // namespace msxfem
