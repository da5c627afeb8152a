#pragma once

#include "io/input/fields/expression.h"
#include "io/input/gis/reference_system.h"

/// The section Cavities of a parameter file.
namespace msxfem
{
  template <int dim>
  struct Cavity;
  template <int dim>
  struct Loads;
} // namespace msxfem

namespace msxfem::input
{
  class KeyTable;

  struct CavityKeys
  {
    Entry circles, spheres, cylinders, coordinates, file, layer;
    Entry pressure, pressure_column, release;
    unsigned int excavation_step = 1;
  };

  void declare_cavities(KeyTable &table, CavityKeys &keys);

  /// `system` gets the reference system of the file.
  template <int dim>
  std::vector<Cavity<dim>> read_cavities(const CavityKeys &keys, double cell_size,
                                         ReferenceSystem &system, Warnings &warnings);

  /// Sets the loads on the walls at the variables' t. `loads` must have its initial stress.
  template <int dim>
  void read_wall_loads(const CavityKeys &keys, const Variables &variables, unsigned int n_steps,
                       Loads<dim> &loads, Warnings &warnings);
} // namespace msxfem::input
