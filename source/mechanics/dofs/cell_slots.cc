#include "mechanics/dofs/cell_slots.h"

#include <atomic>

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  CellSlots<dim>::CellSlots(const SpaceData<dim> &space, const CellBasis<dim> &basis)
      : cut(basis.cut())
  {
    static std::atomic<std::uint64_t> n_made = 0;
    serial = ++n_made;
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
          terms.push_back({basis.unknown(function), v, place(jump, nullptr, pieces), one, true});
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
          const int shifts = place(reach, nullptr, pieces);
          pieces.assign(begin, begin + basis.n_pieces());
          for (int l = 0; l < tip.n_functions(); ++l)
          {
            const int unknown = basis.unknown(function + l);
            terms.push_back({unknown, v, place(l, &front, pieces), one, true});
            Tensor<2, dim> shift = tip.shift[l] * one;
            for (int k = 1; k <= int(tip.mixing.size()); ++k)
            {
              terms.push_back(
                  {unknown, v, place(continuous + k, &front, pieces), tip.mixing[k - 1], false});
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
  int CellSlots<dim>::place(const int kind, const TipFunctions<dim> *front,
                            const std::vector<Branch> &branches)
  {
    int sheet = 0;
    while (sheet < int(sheets.size()) &&
           (sheets[sheet].front != front || sheets[sheet].branches != branches))
      ++sheet;
    if (sheet == int(sheets.size()))
      sheets.push_back({front, branches});
    for (int slot = 0; slot < size(); ++slot)
      if (slots[slot]->kind == kind && slots[slot]->sheet == sheet)
        return slot;
    slots.push_back(std::make_unique<Slot>(*this, kind, sheet));
    return size() - 1;
  }

  /// FE_Enriched runs through the points twice for each slot, for values and for gradients. So the
  /// first run is recorded, and the others replay it. Any other order only starts a new record.
  template <int dim>
  struct CellSlots<dim>::Memory
  {
    struct Visit
    {
      Point<dim> point;
      int piece;
    };

    struct Sample
    {
      bool is_known = false;
      typename TipFunctions<dim>::Values values;
      typename TipFunctions<dim>::Gradients gradients;
    };

    /// The place of a point in the record.
    std::size_t find(const CellSlots &cell, const Point<dim> &point)
    {
      if (serial == cell.serial)
      {
        if (next < visits.size() && visits[next].point == point)
          return next++;
        if (visits[0].point == point)
        {
          is_replaying = true;
          next = 1;
          return 0;
        }
      }
      if (serial != cell.serial || is_replaying || visits.size() == longest)
      {
        serial = cell.serial;
        is_replaying = false;
        visits.clear();
        for (std::vector<Sample> &list : samples)
          list.clear();
        samples.resize(std::max(samples.size(), cell.sheets.size()));
      }
      visits.push_back({point, cell.sheets[0].branches.size() > 1 ? cell.cut->piece_at(point) : 0});
      next = visits.size();
      return next - 1;
    }

    static constexpr std::size_t longest = 1 << 16;
    std::uint64_t serial = 0;
    bool is_replaying = false;
    std::size_t next = 0;
    std::vector<Visit> visits;

    /// By sheet and visit.
    std::vector<std::vector<Sample>> samples;
  };

  template <int dim>
  std::pair<double, Tensor<1, dim>> CellSlots<dim>::Slot::evaluate(const Point<dim> &point) const
  {
    // Behind a pointer, its address is looked up once in a call.
    static thread_local const std::unique_ptr<Memory> own = std::make_unique<Memory>();
    Memory &memory = *own;
    const std::size_t visit = memory.find(owner, point);
    const auto &[front, branches] = owner.sheets[sheet];
    const Branch branch = branches[memory.visits[visit].piece];
    if (!front || branch == Branch())
      return {branch != Branch() ? 1. : 0., {}};

    auto &samples = memory.samples[sheet];
    if (samples.size() <= visit)
      samples.resize(memory.visits.size());
    auto &[is_known, values, gradients] = samples[visit];
    if (!std::exchange(is_known, true))
      front->evaluate(point, branch, values, gradients);
    const double sign = kind < continuous ? 1 : TipFunctions<dim>::continuous(values);
    return {sign * values[kind % continuous], sign * gradients[kind % continuous]};
  }

  template class CellSlots<2>;
  template class CellSlots<3>;
} // namespace msxfem
