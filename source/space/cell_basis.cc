#include "space/cell_basis.h"

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  CellBasis<dim>::CellBasis(const ScalarSpace<dim> &space) : space(space)
  {
    for (int axis = 0; axis < dim; ++axis)
      per_spacing[axis] = 1 / space.grid().spacing(axis);
  }

  template <int dim>
  void CellBasis<dim>::reinit(const Index<dim> &cell)
  {
    index = cell;
    lower = space.grid().node(cell);
    upper = space.grid().node(vertex_of(cell, n_vertices - 1));
    cut_cell = space.mesh.cut_cell(cell);
    unknowns.clear();
    front_numbers.clear();
    fronts.clear();
    singular.clear();
    for (int v = 0; v < n_vertices; ++v)
    {
      const int node = nodes[v] = space.mesh.number(vertex_of(cell, v));
      Assert(node >= 0 && node < space.mesh.n_known_nodes(), ExcInternalError());
      for (int f = space.first_function(node); f < space.first_function(node + 1); ++f)
        unknowns.push_back(dim * f);
      first[v + 1] = unknowns.size();
      if (const NodeEnrichment<dim> *enrichment = space.enrichment(node))
        for (const auto &tip : enrichment->tips)
          add_front(tip.front);
    }
    select(0);
  }

  template <int dim>
  void CellBasis<dim>::add_front(const int number)
  {
    if (std::find(front_numbers.begin(), front_numbers.end(), number) != front_numbers.end())
      return;
    const Front<dim> &front = space.network().geometry().fronts[number];
    front_numbers.push_back(number);
    fronts.emplace_back(front, space.grid(), IndexBox<dim>::at(index));
    for (const auto &segment : segments_near(front, space.grid(), index))
      singular.push_back(segment);
  }

  template <int dim>
  int CellBasis<dim>::find_sheet(const int number, const Branch branch)
  {
    const int front =
        std::find(front_numbers.begin(), front_numbers.end(), number) - front_numbers.begin();
    for (std::size_t i = 0; i < sheets.size(); ++i)
      if (sheets[i].front == front && sheets[i].branch == branch)
        return i;
    sheets.push_back({front, branch});
    return sheets.size() - 1;
  }

  template <int dim>
  void CellBasis<dim>::select(const int piece)
  {
    selected = piece;
    piece_terms.clear();
    mixed.clear();
    sheets.clear();
    tip_shapes.clear();
    int shape = n_vertices;
    for (int v = 0; v < n_vertices && n_pieces() > 0; ++v)
    {
      piece_terms.push_back({first[v], v});
      const NodeEnrichment<dim> *enrichment = space.enrichment(nodes[v]);
      if (!enrichment)
        continue;
      const int at = enrichment->first_piece[v] + piece;
      if (enrichment->components[at] > 0)
        piece_terms.push_back({first[v] + enrichment->components[at], v});
      int function = first[v] + 1 + enrichment->n_jumps;
      for (const auto &tip : enrichment->tips)
      {
        if (tip.branches[at] != Branch())
        {
          tip_shapes.push_back({v, find_sheet(tip.front, tip.branches[at]), shape, &tip});
          for (int l = 0; l < tip.n_functions(); ++l)
            piece_terms.push_back({function + l, shape++});
          for (const Tensor<2, dim> &factor : tip.mixing)
            mixed.push_back({function, shape++, &factor});
        }
        function += tip.n_functions();
      }
    }
    values.resize(shape);
    gradients.resize(shape);
  }

  template <int dim>
  const Piece<dim> &CellBasis<dim>::piece() const
  {
    if (cut_cell)
      return cut_cell->pieces[selected];
    whole = Piece<dim>::box(lower, upper);
    return whole;
  }

  template <int dim>
  void CellBasis<dim>::make_rule(const Accuracy accuracy, Rule<dim> &rule) const
  {
    static const Singularities<dim> none;
    if (is_whole() && (!has_tips() || (dim == 3 && accuracy == Accuracy::rough)))
      return box_rule(lower, upper, 2, rule);
    if (is_whole())
    {
      // In units of the cell's radius, from its centre.
      const double clearance =
          2 * distance<dim>((lower + upper) / 2, singular) / lower.distance(upper);
      const bool is_full = accuracy == Accuracy::full;
      if (clearance > (dim == 2 && is_full ? 1.4 : 1))
        return box_rule(lower, upper,
                        !is_full ? 3 : (dim == 2 ? 5 : 4) + (clearance < (dim == 2 ? 2.2 : 1.4)),
                        rule);
    }
    piece_rule(piece(), has_tips() ? singular : none, accuracy, rule);
  }

  template <int dim>
  void CellBasis<dim>::evaluate(const Point<dim> &point)
  {
    evaluate(point, values.data(), gradients.data());
  }

  template <int dim>
  void CellBasis<dim>::evaluate(const PointBatch<dim> &batch)
  {
    if (lane_values.size() < values.size())
    {
      lane_values.resize(values.size());
      lane_gradients.resize(values.size());
    }
    evaluate(batch.points, lane_values.data(), lane_gradients.data());
  }

  template <int dim>
  template <typename Number>
  void CellBasis<dim>::evaluate(const Tensor<1, dim, Number> &point, Number *shape_values,
                                Tensor<1, dim, Number> *shape_gradients) const
  {
    evaluate_hats<dim>(lower, upper, per_spacing, point, shape_values, shape_gradients);
    std::array<Number, 4> functions;
    std::array<Tensor<1, dim, Number>, 4> slopes;
    for (int number = 0; number < int(sheets.size()); ++number)
    {
      fronts[sheets[number].front].evaluate(point, sheets[number].branch, functions, slopes);
      const Number turned = TipFunctions<dim>::continuous(functions);
      for (const auto &[vertex, sheet, first_shape, tip] : tip_shapes)
      {
        if (sheet != number)
          continue;
        const Number hat = shape_values[vertex];
        const Tensor<1, dim, Number> slope = shape_gradients[vertex];
        for (int l = 0, n = tip->n_shapes(); l < n; ++l)
        {
          const Number sign = l > 0 && !tip->mixing.empty() ? turned : 1;
          const Number shifted = sign * functions[l] - tip->shift[l];
          shape_values[first_shape + l] = hat * shifted;
          for (int axis = 0; axis < dim; ++axis)
            shape_gradients[first_shape + l][axis] =
                shifted * slope[axis] + (sign * hat) * slopes[l][axis];
        }
      }
    }
  }

  template <int dim>
  void PatchBasis<dim>::reinit(const CutCell<dim> &cell, const Patch &patch,
                               const Accuracy accuracy)
  {
    const bool is_placed = current == &cell;
    if (!is_placed)
      below.reinit(cell.index);
    current = &cell;
    below.select(patch.piece);
    const int step = patch.side == CutCell<dim>::inside ? 0 : 1 << (patch.side / 2);
    if (!is_placed || above.cell() != vertex_of(cell.index, step))
      above.reinit(vertex_of(cell.index, step));
    above.select(patch.other);

    shared.clear();
    for (const auto &term : above.terms())
    {
      int v = 0;
      while (term.function >= above.first_function(v + 1))
        ++v;
      if ((v & step) == 0)
        shared.push_back(
            {below.first_function(v | step) + term.function - above.first_function(v), term.shape});
    }
    facet_rule(patch.facet, below.singularities(), rule, accuracy);
  }

  template <int dim>
  void PatchBasis<dim>::evaluate(const Point<dim> &point)
  {
    below.evaluate(point);
    above.evaluate(point);
    jumps.assign(below.n_functions(), 0.);
    for (const auto &term : shared)
      jumps[term.function] = above.values[term.shape];
    for (const auto &term : below.terms())
      jumps[term.function] -= below.values[term.shape];

    // A patch on a side lies on it only within roundoff. What is continuous has no jump, and
    // neither has a node off that side.
    for (int v = 0; v < CellBasis<dim>::n_vertices; ++v)
    {
      jumps[below.first_function(v)] = 0;
      if (below.cell() != above.cell() &&
          !IndexBox<dim>::at(above.cell()).grown(0, 1).contains(vertex_of(below.cell(), v)))
        std::fill(jumps.begin() + below.first_function(v),
                  jumps.begin() + below.first_function(v + 1), 0.);
    }
  }

  template class CellBasis<2>;
  template class CellBasis<3>;
  template class PatchBasis<2>;
  template class PatchBasis<3>;
} // namespace msxfem
