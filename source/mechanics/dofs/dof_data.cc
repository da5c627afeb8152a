#include "mechanics/dofs/dof_data.h"

#include "base/mpi.h"

#include <msxfem/base/input_error.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_enriched.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_q.h>

#include <set>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// The elements of an hp collection must agree in the number of their base elements and in the
    /// multiplicities. So slots come in groups of 1, 2, 4 and so on, and an element with n slots
    /// has the groups of n's binary digits. This is the first slot of a group.
    int first_slot(const int n_slots, const int group)
    {
      return n_slots & ((1 << group) - 1);
    }

    template <int dim>
    using SlotFinders =
        std::vector<std::function<const Function<dim> *(const typename DoFData<dim>::Cell &)>>;

    /// For `n` slots from `first` on, of a cell that has `n_slots`.
    template <int dim>
    SlotFinders<dim> find_slots(const std::vector<std::unique_ptr<CellSlots<dim>>> &slots,
                                const int n_slots, const int first, const int n)
    {
      SlotFinders<dim> finders;
      finders.reserve(n);
      for (int slot = first; slot < first + n; ++slot)
        finders.emplace_back(
            [&slots, n_slots, slot](const typename DoFData<dim>::Cell &cell)
            {
              const auto &own = slots[cell->active_cell_index()];
              AssertThrow(own && own->size() == n_slots,
                          ExcMessage("This is not the cell's element. Use cell->get_fe()."));
              return &own->function(slot);
            });
      return finders;
    }

    template <int dim>
    FE_Enriched<dim> make_element(const int n_slots, const int most_slots,
                                  const std::vector<std::unique_ptr<CellSlots<dim>>> &slots)
    {
      const FE_Q<dim> continuous(1);
      const FE_DGQ<dim> present(1);
      const FE_Nothing<dim> absent(1, true);
      std::vector<const FiniteElement<dim> *> bases;
      std::vector<SlotFinders<dim>> functions;
      for (int group = 0; group == 0 || (most_slots >> group) > 0; ++group)
      {
        const bool is_present = (n_slots >> group) % 2 == 1;
        bases.push_back(is_present ? static_cast<const FiniteElement<dim> *>(&present) : &absent);
        functions.push_back(find_slots(slots, n_slots, first_slot(n_slots, group), 1 << group));
      }
      return {&continuous, bases, functions};
    }
  } // namespace

  template <int dim>
  DoFData<dim>::DoFData(const EnrichedSpace<dim> &enriched_space)
      : public_space(enriched_space), space(enriched_space.data()),
        triangulation(enriched_space.mesh().make_fine_triangulation()),
        slots(triangulation->n_active_cells()), handler(*triangulation)
  {
    distribute_dofs();
    DoFTools::extract_locally_relevant_dofs(handler, relevant);
    choose_masters();
    make_constraints();
  }

  template <int dim>
  void DoFData<dim>::distribute_dofs()
  {
    CellBasis<dim> basis(space);
    std::set<int> counts = {0};
    for (const auto &cell : triangulation->active_cell_iterators())
    {
      if (cell->is_artificial())
        continue;
      basis.reinit(index_of(cell));
      if (basis.n_functions() == CellBasis<dim>::n_vertices)
        continue;
      auto &own = slots[cell->active_cell_index()] = std::make_unique<CellSlots<dim>>(space, basis);
      counts.insert(own->size());
      if (own->size() == 0)
        own.reset();
    }
    for (const int count :
         mpi::all_gather(std::vector<int>(counts.begin(), counts.end()), space.communicator()))
      counts.insert(count);

    // A collection of one element would make a handler without hp.
    if (counts.size() == 1)
      counts.insert(1);
    hp::FECollection<dim> collection;
    std::map<int, unsigned int> elements;
    for (const int count : counts)
    {
      const FE_Enriched<dim> scalar = make_element(count, *counts.rbegin(), slots);
      const FESystem<dim> element(scalar, dim);
      std::vector<Shape> &list = shapes.emplace_back();
      for (unsigned int i = 0; i < element.n_dofs_per_cell(); ++i)
      {
        const auto [copy, index] = element.system_to_base_index(i);
        const auto [base, vertex] = scalar.system_to_base_index(index);
        const int slot =
            base.first == 0 ? -1 : first_slot(count, base.first - 1) + int(base.second);
        list.push_back({int(vertex), slot, int(copy.second)});
      }
      elements[count] = collection.size();
      collection.push_back(element);
    }
    for (const auto &cell : handler.active_cell_iterators())
      if (const auto &own = slots[cell->active_cell_index()]; own && cell->is_locally_owned())
        cell->set_active_fe_index(elements[own->size()]);
    handler.distribute_dofs(collection);
  }

  template <int dim>
  hp::FECollection<dim> DoFData<dim>::scalar_elements() const
  {
    const FE_Q<dim> continuous(1);
    const FE_DGQ<dim> discontinuous(1);
    hp::FECollection<dim> elements;
    for (const std::vector<Shape> &list : shapes)
      if (const int n = list.size() / (dim << dim) - 1; n == 0)
        elements.push_back(FE_Enriched<dim>(continuous));
      else
        elements.push_back(
            FE_Enriched<dim>(&continuous, {&discontinuous}, {find_slots(slots, n, 0, n)}));
    return elements;
  }

  template <int dim>
  std::vector<types::global_dof_index> DoFData<dim>::sorted_dofs(const DoFCell &cell) const
  {
    const std::vector<Shape> &list = shapes[cell->active_fe_index()];
    std::vector<types::global_dof_index> dofs(list.size());
    std::vector<types::global_dof_index> sorted(list.size());
    cell->get_dof_indices(dofs);
    for (std::size_t i = 0; i < list.size(); ++i)
      sorted[place(list[i].vertex, list[i].slot) + list[i].component] = dofs[i];
    return sorted;
  }

  template <int dim>
  void DoFData<dim>::choose_masters()
  {
    if (handler.n_dofs() > unsigned(std::numeric_limits<int>::max()))
      throw InputError("The DoFHandler has over 2^31 DoFs. Use fewer Mesh/Cells.");

    // All cells round an owned node are here, so its owner chooses, and tells the others.
    std::vector<double> masters(space.n_owned_unknowns(), -1);
    for (const auto &cell : handler.active_cell_iterators())
    {
      if (cell->is_artificial())
        continue;
      const std::vector<types::global_dof_index> dofs = sorted_dofs(cell);
      const auto take = [&](const int unknown, const int first)
      {
        for (int c = 0; c < dim && unknown < int(masters.size()); ++c)
          masters[unknown + c] = dofs[first + c];
      };
      const Index<dim> index = index_of(cell);
      for (int v = 0; v < (1 << dim); ++v)
        if (const int node = space.mesh.number(vertex_of(index, v)); space.n_functions(node) > 0)
          take(dim * space.first_function(node), place(v, -1));
      if (const auto &own = slots[cell->active_cell_index()])
        for (const auto &term : own->terms)
          if (term.is_sole)
            take(term.unknown, place(term.vertex, term.slot));
    }
    Assert(std::count(masters.begin(), masters.end(), -1) == 0, ExcInternalError());
    owned_masters = la::Map::listed({masters.begin(), masters.end()}, space.communicator());
    masters = space.with_ghosts(masters.data());
    known_masters = la::Map::listed({masters.begin(), masters.end()}, space.communicator());
  }

  template <int dim>
  void DoFData<dim>::make_constraints()
  {
    // A ghost cell's functions may have their masters in a cell further off.
    std::vector<types::global_dof_index> masters;
    for (const auto &own : slots)
      for (std::size_t k = 0; own && k < own->terms.size(); ++k)
        for (int c = 0; c < dim; ++c)
          masters.push_back(known_masters.global(own->terms[k].unknown + c));
    std::sort(masters.begin(), masters.end());
    IndexSet further(relevant.size());
    further.add_indices(masters.begin(), std::unique(masters.begin(), masters.end()));
    relevant.add_indices(further);
    relevant.compress();

    unknowns.assign(relevant.n_elements(), -1);
    for (int unknown = 0; unknown < known_masters.size(); ++unknown)
      if (const types::global_dof_index dof = known_masters.global(unknown);
          relevant.is_element(dof))
        unknowns[relevant.index_within_set(dof)] = unknown;

    constraints.reinit(relevant);
    for (const auto &cell : handler.active_cell_iterators())
    {
      const auto &own = slots[cell->active_cell_index()];
      if (!cell->is_artificial() && !space.mesh.has_rock(index_of(cell)))
        for (const types::global_dof_index dof : sorted_dofs(cell))
          if (unknown_of(dof) < 0)
            constraints.add_line(dof);
      if (!own)
        continue;
      const std::vector<types::global_dof_index> dofs = sorted_dofs(cell);
      for (std::size_t i = place(0, 0); i < dofs.size(); ++i)
        if (unknown_of(dofs[i]) < 0)
          constraints.add_line(dofs[i]);
      for (const auto &term : std::exchange(own->terms, {}))
        for (int c = 0; c < dim; ++c)
          for (int k = 0; k < dim; ++k)
            if (const auto dof = dofs[place(term.vertex, term.slot) + c];
                constraints.is_constrained(dof) && term.factor[c][k] != 0)
              constraints.add_entry(dof, known_masters.global(term.unknown + k), term.factor[c][k]);
    }
    constraints.close();
  }

  template <int dim>
  typename DoFData<dim>::DoFCell DoFData<dim>::cell_at(const Index<dim> &index) const
  {
    const Cell cell = triangulation->create_cell_iterator(
        CellId(space.grid().cells().position(index), std::vector<std::uint8_t>()));
    return DoFCell(triangulation.get(), 0, cell->index(), &handler);
  }

  template <int dim>
  void DoFData<dim>::find_parts(const std::vector<types::global_dof_index> &dofs,
                                const CellBasis<dim> &basis, std::vector<DoFPart> &parts) const
  {
    parts.clear();
    for (int i = 0; i < int(dofs.size()); ++i)
      for_each_unknown(dofs[i],
                       [&](const int unknown, const double weight)
                       {
                         if (const int row = basis.row_of_unknown(unknown); row >= 0)
                           parts.push_back({i, row, weight});
                       });
  }

  template <int dim>
  void DoFData<dim>::check_space(const SpaceData<dim> &other) const
  {
    if (&other != &space)
      throw InputError("The DoFs and the system belong to different spaces. Build both on one.");
  }

  template <int dim>
  la::Vector DoFData<dim>::at_masters(const TrilinosWrappers::MPI::Vector &vector) const
  {
    const IndexSet &owned = handler.locally_owned_dofs();
    if (mpi::max(vector.size() != handler.n_dofs() || vector.locally_owned_elements() != owned,
                 space.communicator()) > 0)
      throw InputError("A vector does not fit the DoFs. Make it with EnrichedDoFs::reinit().");
    const std::vector<int> numbers(owned.begin(), owned.end());
    la::Vector values(la::Map::listed(numbers, space.communicator()));
    for (std::size_t i = 0; i < numbers.size(); ++i)
      values[i] = vector[numbers[i]];
    return la::Transfer(owned_masters, values.map()).fetch(values);
  }

  template struct DoFData<2>;
  template struct DoFData<3>;
} // namespace msxfem
