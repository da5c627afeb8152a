#pragma once

#include "base/dense.h"
#include "space/cell_basis.h"

#include <msxfem/xfem/model.h>

#include <map>

namespace msxfem
{
  /// Prescribed displacements, on the known nodes. Each component of a node's support is held only
  /// if it touches the side, so a fracture that runs close to the boundary can still open.
  template <int dim>
  class Constraints
  {
  public:
    /// A component of a node's support that is held in one direction.
    struct Support
    {
      Index<dim> node;
      int component;
      int direction;
      int side;

      /// A point of the component on that side, and the corner of its face nearest to the node.
      dealii::Point<dim> within;
      dealii::Point<dim> corner;

      /// Whether the node's own component is free. The jump unknown then stands for the whole
      /// displacement, and the jump is that less the standard unknown.
      bool is_tied;
    };

    Constraints(const SpaceData<dim> &space, const Body<dim> &body);

    const std::vector<Support> &supports() const { return held; }
    int unknown(const Support &support) const;

    /// Whether any unknown of the cell is constrained.
    bool touch(const CellBasis<dim> &basis) const;

    /// The displacement that is prescribed.
    double value(const Support &support, const Loads<dim> &loads) const;

    /// The value of each constrained known unknown, and zero for the others.
    std::vector<double> values(const Loads<dim> &loads) const;

    /// Rewrites a cell's matrix for the free unknowns. Constrained ones keep their diagonal.
    void condense(const CellBasis<dim> &basis, Dense &matrix) const;

    /// The same for one entry between known unknowns. Calls `add(row, column, value)` for what
    /// becomes of it.
    template <typename Add>
    void condense(const int row, const int column, const double value, const Add &add) const
    {
      if (row == column && is_fixed(row))
        add(row, column, value);
      if (states[row] == State::fixed || states[column] == State::fixed)
        return;
      const auto free = [&](const int i) { return is_fixed(i) ? standard_unknowns.at(i) : i; };
      add(free(row), free(column), is_fixed(row) == is_fixed(column) ? value : -value);
    }

    /// Calls `visit(unknown, sign)` for the unknowns of the condensed system whose sum is a
    /// function's value.
    template <typename Visitor>
    void for_each_part(const int unknown, const Visitor &visit) const
    {
      visit(unknown, 1.);
      if (states[unknown] == State::tied)
        visit(standard_unknowns.at(unknown), -1.);
    }

    /// Rewrites the owned rows of a load vector for the free unknowns.
    void condense(double *forces) const;

    /// Turns owned values of the condensed system into those of the functions.
    void expand(double *values) const;

    /// The inverse.
    void contract(double *values) const;

    bool is_fixed(const int unknown) const { return states[unknown] != State::free; }

  private:
    enum class State : unsigned char
    {
      free,
      fixed,
      tied
    };

    void constrain(const Index<dim> &node, const Body<dim> &body);

    const SpaceData<dim> &space;
    std::vector<Support> held;
    std::vector<State> states;

    /// For each tied unknown, that of its node's own component.
    std::map<int, int> standard_unknowns;
  };
} // namespace msxfem
