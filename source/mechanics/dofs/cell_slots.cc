#include "mechanics/dofs/cell_slots.h"

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  CellSlots<dim>::CellSlots(const SpaceData<dim> &space, const CellBasis<dim> &basis)
  {
    const Tensor<2, dim> one(unit_symmetric_tensor<dim>());
    std::vector<Branch> pieces(basis.n_pieces());
    const auto mark = [&](const auto &is_inside)
    {
      for (int piece = 0; piece < basis.n_pieces(); ++piece)
        pieces[piece] = is_inside(piece) ? 1 : 0;
      return std::count(pieces.begin(), pieces.end(), Branch()) < basis.n_pieces();
    };
    for (int v = 0; v < CellBasis<dim>::n_vertices; ++v)
    {
      const NodeEnrichment<dim> *enrichment = space.enrichment(basis.node(v));
      if (!enrichment)
        continue;
      const int first = enrichment->first_piece[v];
      int function = basis.first_function(v) + 1;
      for (int c = 1; c <= enrichment->n_jumps; ++c, ++function)
        if (mark([&](const int piece) { return enrichment->components[first + piece] == c; }))
          terms.push_back(
              {basis.unknown(function), v, place(basis.cut(), jump, nullptr, pieces), one, true});
      for (const auto &tip : enrichment->tips)
      {
        const auto begin = tip.branches.begin() + first;
        if (mark([&](const int piece) { return begin[piece] != Branch(); }))
        {
          const TipFunctions<dim> &front =
              fronts
                  .try_emplace(tip.front, space.network().geometry().fronts[tip.front],
                               space.grid(), IndexBox<dim>::at(basis.cell()))
                  .first->second;
          const int shifts = place(basis.cut(), reach, nullptr, pieces);
          pieces.assign(begin, begin + basis.n_pieces());
          for (int l = 0; l < tip.n_functions(); ++l)
          {
            const int unknown = basis.unknown(function + l);
            terms.push_back({unknown, v, place(basis.cut(), l, &front, pieces), one, true});
            Tensor<2, dim> shift = tip.shift[l] * one;
            for (int k = 1; k <= int(tip.mixing.size()); ++k)
            {
              terms.push_back({unknown, v, place(basis.cut(), continuous + k, &front, pieces),
                               tip.mixing[k - 1], false});
              shift += tip.shift[k] * tip.mixing[k - 1];
            }
            terms.push_back({unknown, v, shifts, -shift, false});
          }
        }
        function += tip.n_functions();
      }
    }
  }

  template <int dim>
  int CellSlots<dim>::place(const CutCell<dim> *cell, const int kind,
                            const TipFunctions<dim> *front, const std::vector<Branch> &branches)
  {
    for (int slot = 0; slot < size(); ++slot)
      if (slots[slot]->kind == kind && slots[slot]->front == front &&
          slots[slot]->branches == branches)
        return slot;
    slots.push_back(std::make_unique<Slot>(cell, kind, front, branches));
    return size() - 1;
  }

  template <int dim>
  std::pair<double, Tensor<1, dim>> CellSlots<dim>::Slot::evaluate(const Point<dim> &point) const
  {
    const Branch branch = branches[branches.size() > 1 ? cell->piece_at(point) : 0];
    if (!front || branch == Branch())
      return {branch != Branch() ? 1. : 0., {}};
    typename TipFunctions<dim>::Values values;
    typename TipFunctions<dim>::Gradients gradients;
    front->evaluate(point, branch, values, gradients);
    const double sign = kind < continuous ? 1 : TipFunctions<dim>::continuous(values);
    return {sign * values[kind % continuous], sign * gradients[kind % continuous]};
  }

  template class CellSlots<2>;
  template class CellSlots<3>;
} // namespace msxfem
