#pragma once

#include "mechanics/dofs/cell_slots.h"

#include <msxfem/xfem/enriched_dofs.h>

namespace msxfem
{
  /// The handler and its constraints, and how its DoFs and the unknowns correspond. The DoF that
  /// the constraints leave free for an unknown is its *master*.
  ///
  /// Slots are chosen cell by cell, which is why their base element is discontinuous. Slots that
  /// neighbours share would have to be coloured, and most would be empty on any one cell.
  template <int dim>
  struct DoFData
  {
    using Cell = typename EnrichedDoFs<dim>::Cell;
    using DoFCell = typename EnrichedDoFs<dim>::DoFCell;

    /// Collective.
    explicit DoFData(const EnrichedSpace<dim> &enriched_space);

    Index<dim> index_of(const Cell &cell) const
    {
      Assert(!cell->is_artificial(), dealii::ExcMessage("The cell is another rank's."));
      return space.grid().cell_at((cell->vertex(0) + cell->vertex((1 << dim) - 1)) / 2);
    }

    /// A locally owned cell, or a ghost.
    DoFCell cell_at(const Index<dim> &index) const;

    /// Calls `visit(unknown, weight)` for the known unknowns that make up a locally relevant DoF.
    template <typename Visitor>
    void for_each_unknown(const dealii::types::global_dof_index dof, const Visitor &visit) const
    {
      if (const auto *entries = constraints.get_constraint_entries(dof))
        for (const auto &[master, weight] : *entries)
          visit(known_masters.local(master), weight);
      else
        visit(known_masters.local(dof), 1.);
    }

    /// Throws InputError unless it is this space.
    void check_space(const SpaceData<dim> &other) const;

    /// The owned unknowns' entries of a vector on the DoFs. Throws InputError if it is of another
    /// handler. Collective.
    la::Vector at_masters(const dealii::TrilinosWrappers::MPI::Vector &vector) const;

    /// Of an element's shape function. Slot -1 is the ordinary one.
    struct Shape
    {
      int vertex;
      int slot;
      int component;
    };

    const EnrichedSpace<dim> &public_space;
    const SpaceData<dim> &space;
    std::shared_ptr<dealii::Triangulation<dim>> triangulation;

    /// By active cell index. Null for a cell without enrichment.
    std::vector<std::unique_ptr<CellSlots<dim>>> slots;

    /// For each element of the collection.
    std::vector<std::vector<Shape>> shapes;
    dealii::DoFHandler<dim> handler;
    dealii::IndexSet relevant;
    dealii::AffineConstraints<double> constraints;

    /// In the order of the unknowns.
    la::Map owned_masters;
    la::Map known_masters;

  private:
    void distribute_dofs();
    void choose_masters();
    void make_constraints();

    /// The cell's DoFs, at place(vertex, slot) + component.
    std::vector<dealii::types::global_dof_index> sorted_dofs(const DoFCell &cell) const;
    static int place(const int vertex, const int slot)
    {
      return dim * (((slot + 1) << dim) + vertex);
    }
  };
} // namespace msxfem
