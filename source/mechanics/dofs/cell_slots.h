#pragma once

#include "space/cell_basis.h"

#include <deal.II/base/function.h>

#include <map>

namespace msxfem
{
  /// The enrichment functions of one cell, in the form that FE_Enriched takes: a *slot* has one
  /// function for all the cell's vertices, so enrichments that agree on the cell share a slot.
  ///
  /// A jump needs the indicator of its component. A tip needs its four functions, and the indicator
  /// of where they reach, through which each node shifts them.
  template <int dim>
  class CellSlots
  {
  public:
    /// The function whose first unknown is `unknown` holds `factor` times the vertex's shape
    /// function in a slot.
    struct Term
    {
      int unknown;
      int vertex;
      int slot;
      dealii::Tensor<2, dim> factor;

      /// Whether no other function has a term in that place, which can then stand for this one.
      bool is_sole;
    };

    CellSlots(const SpaceData<dim> &space, const CellBasis<dim> &basis);
    CellSlots(const CellSlots &) = delete;
    CellSlots &operator=(const CellSlots &) = delete;

    int size() const { return slots.size(); }
    const dealii::Function<dim> &function(const int slot) const { return *slots[slot]; }

    std::vector<Term> terms;

  private:
    /// What a slot holds where it is not zero, if not one of a tip's four functions. From
    /// `continuous` on, those have the sign of TipFunctions::continuous().
    enum Kind
    {
      jump = -2,
      reach = -1,
      continuous = 4
    };

    /// The four functions of a front on some branches, which up to seven slots share. Without a
    /// front it is an indicator.
    struct Sheet
    {
      const TipFunctions<dim> *front;

      /// By piece. Zero where the functions are.
      std::vector<Branch> branches;
    };

    /// What a thread has found at the points of its last quadrature.
    struct Memory;

    /// Finds the piece by the point alone, so it has no state and serves any number of threads.
    class Slot : public dealii::Function<dim>
    {
    public:
      Slot(const CellSlots &owner, const int kind, const int sheet)
          : owner(owner), kind(kind), sheet(sheet)
      {
      }

      double value(const dealii::Point<dim> &point, unsigned int) const override
      {
        return evaluate(point).first;
      }

      dealii::Tensor<1, dim> gradient(const dealii::Point<dim> &point, unsigned int) const override
      {
        return evaluate(point).second;
      }

      const CellSlots &owner;
      int kind;
      int sheet;

    private:
      std::pair<double, dealii::Tensor<1, dim>> evaluate(const dealii::Point<dim> &point) const;
    };

    /// Adds the slot if it is new.
    int place(int kind, const TipFunctions<dim> *front, const std::vector<Branch> &branches);

    const CutCell<dim> *cut;

    /// Unlike an address, it is never that of another object.
    std::uint64_t serial;
    std::vector<Sheet> sheets;
    std::vector<std::unique_ptr<Slot>> slots;
    std::map<int, TipFunctions<dim>> fronts;
  };
} // namespace msxfem
