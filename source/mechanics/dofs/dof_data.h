#pragma once

#include "mechanics/dofs/cell_slots.h"

#include <msxfem/xfem/enriched_dofs.h>

namespace msxfem
{
  /// A DoF, by its place in a list, holds `weight` times the unknown in a row of a cell's matrix.
  struct DoFPart
  {
    int dof;
    int row;
    double weight;
  };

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
      if (const int unknown = unknown_of(dof); unknown >= 0)
        visit(unknown, 1.);
      else if (const auto *entries = constraints.get_constraint_entries(dof))
        for (const auto &[master, weight] : *entries)
          visit(unknown_of(master), weight);
    }

    /// For each element of the handler: the FE_Enriched of one component. It has the same shape
    /// functions in the same order, but all slots in one group, which is less work for FEValues.
    dealii::hp::FECollection<dim> scalar_elements() const;

    /// What the constraints make of some DoFs, among the unknowns of the cell of `basis`.
    void find_parts(const std::vector<dealii::types::global_dof_index> &dofs,
                    const CellBasis<dim> &basis, std::vector<DoFPart> &parts) const;

    /// As in EnrichedDoFs. A ghost cell lacks those that lie between it and an artificial one.
    std::vector<FractureFace<dim>> fracture_faces(const Cell &cell) const;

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

    /// Of a locally relevant DoF. Negative unless it is a master.
    int unknown_of(const dealii::types::global_dof_index dof) const
    {
      const auto place = relevant.index_within_set(dof);
      return place < unknowns.size() ? unknowns[place] : -1;
    }

    std::vector<int> unknowns;

    /// The cell's DoFs, at place(vertex, slot) + component.
    std::vector<dealii::types::global_dof_index> sorted_dofs(const DoFCell &cell) const;
    static int place(const int vertex, const int slot)
    {
      return dim * (((slot + 1) << dim) + vertex);
    }
  };
} // namespace msxfem
