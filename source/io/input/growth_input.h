#pragma once

#include "io/input/fields/expression.h"

/// The section Growth of a parameter file.
namespace msxfem
{
  template <int dim>
  struct Case;
}

namespace msxfem::input
{
  class KeyTable;

  struct GrowthKeys
  {
    Entry toughness, increment;
    unsigned int max_steps = 1000;
    Entry subcritical_index, subcritical_velocity, subcritical_threshold, duration;
    unsigned int output_interval = 1;
    bool resume = true;
  };

  void declare_growth(KeyTable &table, GrowthKeys &keys);

  template <int dim>
  void read_growth(const GrowthKeys &keys, const Variables &variables, Case<dim> &target,
                   Warnings &warnings);
} // namespace msxfem::input
