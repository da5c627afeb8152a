#pragma once

#include "analysis/field/cell_field.h"

#include <unordered_map>

namespace msxfem
{
  /// The total stress, to report. In nearly incompressible rock the mean stress is constant in a
  /// cell, and may alternate from one to the next. It is averaged at the nodes, within one rock and
  /// not across fractures, and interpolated.
  template <int dim>
  class StressRecovery
  {
  public:
    explicit StressRecovery(const Displacement<dim> &displacement)
        : displacement(displacement), dilatation(displacement.system().space)
    {
    }

    /// At the local point of an owned cell where `field` was evaluated.
    dealii::SymmetricTensor<2, dim> at(CellField<dim> &field, const SplitStiffness<dim> &rock,
                                       const dealii::Point<dim> &point);

  private:
    struct CellStress
    {
      /// Zero in ordinary rock.
      double shear_modulus = 0;
      /// For each piece: the stress of the mean dilatation.
      boost::container::small_vector<double, 1> values;
    };

    const CellStress &of_cell(const Index<dim> &cell);
    double at_node(const Index<dim> &node, int component, double shear_modulus);

    const Displacement<dim> &displacement;
    MeanDilatation<dim> dilatation;
    std::unordered_map<int, CellStress> known;
  };
} // namespace msxfem
