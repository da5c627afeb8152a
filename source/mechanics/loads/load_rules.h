#pragma once

#include "mechanics/loads/load_survey.h"
#include "space/cell_basis.h"

#include <msxfem/xfem/model.h>

#include <map>

namespace msxfem
{
  /// Quadrature for loads that vary within a cell. A piece or a facet is divided, the largest part
  /// first, until the loads are smooth in every part or the parts are too many. Jumps on planes are
  /// then integrated exactly.
  template <int dim>
  class LoadRules
  {
  public:
    explicit LoadRules(const Grid<dim> &grid);

    /// Adds a load to those that the rules follow. It must outlive this.
    template <typename Value>
    void follow(const Field<dim, Value> &field);

    /// A rule for the selected piece, or for a facet in its cell. It is empty if the loads are
    /// smooth there, and valid until the next call.
    const Rule<dim> &divide(const CellBasis<dim> &basis);
    const Rule<dim> &divide(const CellBasis<dim> &basis, const Facet<dim> &facet);

  private:
    struct Part;

    struct Load
    {
      /// May be null.
      const Surveyor *survey;

      /// At a local point, a mix of the components that jumps where any of them does.
      std::function<double(const dealii::Point<dim> &)> probe;
    };

    bool is_smooth_round(const Index<dim> &cell);
    void set_corners(const Part &part);
    std::optional<Hyperplane<dim>> find_seam(const Part &part);
    void divide(Part whole, const CellBasis<dim> &basis);

    const Grid<dim> &grid;
    std::vector<Load> loads;
    std::map<Index<dim>, bool> smooth_blocks;
    std::vector<dealii::Point<dim>> corners;
    Hull hull;
    Rule<dim> rule;
  };

  /// The rules that the loads of one case need in the rock and on its inner surfaces.
  template <int dim>
  class InnerLoadRules
  {
  public:
    InnerLoadRules(const FractureNetwork<dim> &network, const Loads<dim> &loads);

    /// As LoadRules::divide().
    const Rule<dim> &in_piece(const CellBasis<dim> &basis) { return rock.divide(basis); }

    const Rule<dim> &on_patch(const CellBasis<dim> &basis,
                              const typename CutCell<dim>::Patch &patch)
    {
      return (network.fractures()[patch.fracture].pressure ? uniform : faces)
          .divide(basis, patch.facet);
    }

    template <typename Wall>
    const Rule<dim> &on_wall(const CellBasis<dim> &basis, const Wall &wall)
    {
      return (wall.void_number < 0 ? ground : cavities).divide(basis, wall.facet);
    }

  private:
    const FractureNetwork<dim> &network;
    LoadRules<dim> rock;
    LoadRules<dim> faces;
    LoadRules<dim> uniform;
    LoadRules<dim> cavities;
    LoadRules<dim> ground;
  };

  /// Calls `add(rule, load)` with the usual rule if `divided` is empty. Otherwise the usual rule
  /// still takes a constant share of the load, whose errors QuadratureDefects knows.
  template <int dim, typename Load, typename Add>
  void integrate_load(const Rule<dim> &usual, const Rule<dim> &divided, const Load &load,
                      const Add &add)
  {
    if (divided.empty())
      return add(usual, load);
    const auto constant = load(divided[0].point);
    add(usual, [&](const dealii::Point<dim> &) { return constant; });
    add(divided, [&](const dealii::Point<dim> &point) { return load(point) - constant; });
  }
} // namespace msxfem
