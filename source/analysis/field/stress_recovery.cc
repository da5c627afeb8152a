#include "analysis/field/stress_recovery.h"

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  const typename StressRecovery<dim>::CellStress &
  StressRecovery<dim>::of_cell(const Index<dim> &cell)
  {
    const SystemData<dim> &system = displacement.system();
    const auto [entry, is_new] = known.try_emplace(system.space.mesh.number(cell));
    if (!is_new)
      return entry->second;
    if (const SplitStiffness<dim> rock = system.rock(cell); rock.excess > 0)
    {
      entry->second.shear_modulus = rock.whole[0][1][0][1];
      dilatation.reinit(cell);
      const CutCell<dim> *cut = system.space.mesh.cut_cell(cell);
      for (int piece = 0; piece < (cut ? int(cut->pieces.size()) : 1); ++piece)
        entry->second.values.push_back(rock.excess / trace(rock.relief) *
                                       dilatation.of(piece, displacement.values()));
    }
    return entry->second;
  }

  template <int dim>
  double StressRecovery<dim>::at_node(const Index<dim> &node, const int component,
                                      const double shear_modulus)
  {
    const SpaceData<dim> &space = displacement.system().space;
    double sum = 0;
    double total = 0;
    for (const Index<dim> &cell : IndexBox<dim>::at(node).grown(1, 0).within(space.grid().cells()))
    {
      const CellStress &stress = of_cell(cell);
      if (stress.shear_modulus < shear_modulus / 1.3 || stress.shear_modulus > shear_modulus * 1.3)
        continue;
      const CutCell<dim> *cut = space.mesh.cut_cell(cell);
      const int vertex = IndexBox<dim>::at(cell).grown(0, 1).position(node);
      for (std::size_t piece = 0; piece < stress.values.size(); ++piece)
        if (space.component(space.mesh.number(node), vertex, piece) == component)
        {
          const double volume = cut ? cut->pieces[piece].volume : space.grid().cell_volume();
          sum += volume * stress.values[piece];
          total += volume;
        }
    }
    return total > 0 ? sum / total : 0;
  }

  template <int dim>
  SymmetricTensor<2, dim> StressRecovery<dim>::at(CellField<dim> &field,
                                                  const SplitStiffness<dim> &rock,
                                                  const Point<dim> &point)
  {
    SymmetricTensor<2, dim> stress = initial_stress(displacement, point);
    if (rock.excess == 0)
      return stress + rock.whole * field.strain();
    const CellBasis<dim> &basis = field.basis;
    for (int v = 0; v < (1 << dim); ++v)
    {
      const int component = displacement.system().space.component(basis.node(v), v, field.piece());
      stress += basis.values[v] *
                at_node(vertex_of(basis.cell(), v), component, rock.whole[0][1][0][1]) *
                unit_symmetric_tensor<dim>();
    }
    return stress +
           rock.whole * (field.strain() - trace(field.gradient) / trace(rock.relief) * rock.relief);
  }

  template class StressRecovery<2>;
  template class StressRecovery<3>;
} // namespace msxfem
