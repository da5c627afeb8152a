#include "xfem/enriched_elements.h"

#include <deal.II/fe/fe_enriched.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/tria.h>
#include <deal.II/hp/fe_collection.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    constexpr int slots_per_tip = 5;

    /// What the slots carry on one cell, and how its functions are made of them.
    template <int dim>
    struct Slots
    {
      /// A function of the cell holds `factor` times the vertex's shape function in this slot.
      struct Term
      {
        int function;
        int vertex;
        bool is_tip;
        int slot; // -1 for the shape function itself
        double factor;
      };

      Slots(const SpaceData<dim> &space, const CellBasis<dim> &basis)
      {
        const auto place = [](auto &list, const auto &item) -> int
        {
          const auto found = std::find(list.begin(), list.end(), item);
          if (found != list.end())
            return found - list.begin();
          list.push_back(item);
          return list.size() - 1;
        };
        for (int v = 0; v < CellBasis<dim>::n_vertices; ++v)
        {
          int function = basis.first_function(v);
          terms.push_back({function++, v, false, -1, 1});
          const NodeEnrichment<dim> *enrichment = space.enrichment(basis.node(v));
          if (!enrichment)
            continue;
          const int first = enrichment->first_piece[v];
          for (int c = 1; c <= enrichment->n_jumps; ++c)
          {
            std::vector<bool> indicator(basis.n_pieces());
            for (int piece = 0; piece < basis.n_pieces(); ++piece)
              indicator[piece] = enrichment->components[first + piece] == c;
            terms.push_back({function++, v, false, place(indicators, indicator), 1});
          }
          for (const auto &tip : enrichment->tips)
          {
            const auto begin = tip.branches.begin() + first;
            const std::vector<Branch> branches(begin, begin + basis.n_pieces());
            const int slot = slots_per_tip * place(tips, std::pair(tip.front, branches));
            for (int l = 0; l < 4; ++l, ++function)
            {
              terms.push_back({function, v, true, slot + l, 1});
              terms.push_back({function, v, true, slot + 4, -tip.shift[l]});
            }
          }
        }
        for (const auto &tip : tips)
          functions.emplace_back(space.network().geometry().fronts[tip.first], space.grid(),
                                 IndexBox<dim>::at(basis.cell()));
      }

      std::vector<std::vector<bool>> indicators;
      std::vector<std::pair<int, std::vector<Branch>>> tips;
      std::vector<TipFunctions<dim>> functions;
      std::vector<Term> terms;
      int piece = 0;
    };

    /// The function in one slot, on the cell and piece being integrated.
    template <int dim>
    class SlotFunction : public Function<dim>
    {
    public:
      SlotFunction(const std::unique_ptr<Slots<dim>> &slots, const bool is_tip, const int slot)
          : slots(slots), is_tip(is_tip), slot(slot)
      {
      }

      double value(const Point<dim> &point, unsigned int) const override
      {
        return evaluate(point).first;
      }

      Tensor<1, dim> gradient(const Point<dim> &point, unsigned int) const override
      {
        return evaluate(point).second;
      }

    private:
      std::pair<double, Tensor<1, dim>> evaluate(const Point<dim> &point) const
      {
        if (!is_tip)
          return {slots->indicators[slot][slots->piece] ? 1. : 0., {}};
        const Branch branch = slots->tips[slot / slots_per_tip].second[slots->piece];
        if (branch == Branch() || slot % slots_per_tip == 4)
          return {branch != Branch() ? 1. : 0., {}};
        typename TipFunctions<dim>::Values values;
        typename TipFunctions<dim>::Gradients gradients;
        slots->functions[slot / slots_per_tip].evaluate(point, branch, values, gradients);
        return {values[slot % slots_per_tip], gradients[slot % slots_per_tip]};
      }

      const std::unique_ptr<Slots<dim>> &slots;
      bool is_tip;
      int slot;
    };
  } // namespace

  template <int dim>
  struct EnrichedElements<dim>::Implementation
  {
    using Cell = typename Triangulation<dim>::cell_iterator;

    explicit Implementation(const SpaceData<dim> &space)
        : space(space), triangulation(space.mesh.mesh().make_fine_triangulation())
    {
    }

    /// The element with the slots of the current cell.
    const FiniteElement<dim> &element()
    {
      const int n_jumps = slots->indicators.size();
      const int n_slots = n_jumps + slots_per_tip * slots->tips.size();
      const auto [entry, is_new] = numbers.emplace(std::pair(n_jumps, n_slots), collection.size());
      if (is_new)
      {
        std::vector<std::function<const Function<dim> *(const Cell &)>> callbacks;
        for (int slot = 0; slot < n_slots; ++slot)
        {
          const Function<dim> *function = &functions.emplace_back(
              slots, slot >= n_jumps, slot >= n_jumps ? slot - n_jumps : slot);
          callbacks.emplace_back([function](const Cell &) { return function; });
        }
        const FE_Q<dim> linear(1);
        if (n_slots == 0)
          collection.push_back(FESystem<dim>(FE_Enriched<dim>(linear), dim));
        else
          collection.push_back(
              FESystem<dim>(FE_Enriched<dim>(&linear, {&linear}, {callbacks}), dim));
      }
      return collection[entry->second];
    }

    const SpaceData<dim> &space;
    std::shared_ptr<Triangulation<dim>> triangulation;
    std::unique_ptr<Slots<dim>> slots;
    std::list<SlotFunction<dim>> functions;
    hp::FECollection<dim> collection;
    std::map<std::pair<int, int>, unsigned int> numbers;
  };

  template <int dim>
  EnrichedElements<dim>::EnrichedElements(const SpaceData<dim> &space)
      : implementation(std::make_unique<Implementation>(space))
  {
  }

  template <int dim>
  EnrichedElements<dim>::~EnrichedElements() = default;

  template <int dim>
  void EnrichedElements<dim>::add_stiffness(CellBasis<dim> &basis,
                                            const SymmetricTensor<4, dim> &stiffness, Dense &matrix)
  {
    Implementation &self = *implementation;
    const Grid<dim> &grid = self.space.grid();
    self.slots = std::make_unique<Slots<dim>>(self.space, basis);
    const FiniteElement<dim> &fe = self.element();
    const auto cell = self.triangulation->create_cell_iterator(
        CellId(grid.cells().position(basis.cell()), std::vector<std::uint8_t>()));

    // The element's shape functions, by vertex, slot and component.
    std::map<std::array<int, 3>, unsigned int> shapes;
    for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
    {
      const auto [copy, scalar] = fe.system_to_base_index(i);
      const auto [base, vertex] = fe.base_element(0).system_to_base_index(scalar);
      shapes[{int(vertex), base.first == 0 ? -1 : int(base.second), int(copy.second)}] = i;
    }

    const FEValuesExtractors::Vector displacement(0);
    Rule<dim> rule;
    for (int piece = 0; piece < basis.n_pieces(); ++piece)
    {
      basis.select(self.slots->piece = piece);
      basis.make_rule(Accuracy::full, rule);
      if (rule.empty())
        continue;
      std::vector<Point<dim>> points(rule.size());
      std::vector<double> weights(rule.size());
      for (std::size_t q = 0; q < rule.size(); ++q)
      {
        for (int axis = 0; axis < dim; ++axis)
          points[q][axis] = rule[q].point[axis] / grid.spacing(axis) - basis.cell()[axis];
        weights[q] = rule[q].weight / grid.cell_volume();
      }
      FEValues<dim> fe_values(fe, Quadrature<dim>(points, weights),
                              update_gradients | update_JxW_values);
      fe_values.reinit(cell);

      for (const unsigned int q : fe_values.quadrature_point_indices())
      {
        std::vector<SymmetricTensor<2, dim>> strains(matrix.n_rows);
        for (const auto &term : self.slots->terms)
        {
          const int slot = term.slot + (term.is_tip ? self.slots->indicators.size() : 0);
          for (int c = 0; c < dim; ++c)
            strains[dim * term.function + c] +=
                term.factor *
                fe_values[displacement].symmetric_gradient(shapes.at({term.vertex, slot, c}), q);
        }
        for (int j = 0; j < matrix.n_rows; ++j)
        {
          const SymmetricTensor<2, dim> stress = fe_values.JxW(q) * (stiffness * strains[j]);
          for (int i = j; i < matrix.n_rows; ++i)
            matrix(j, i) = matrix(i, j) += strains[i] * stress;
        }
      }
    }
  }

  template class EnrichedElements<2>;
  template class EnrichedElements<3>;
} // namespace msxfem
