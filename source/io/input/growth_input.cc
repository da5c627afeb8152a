#include "io/input/growth_input.h"

#include "io/input/parameters/key_table.h"

#include <msxfem/io/case.h>

namespace msxfem::input
{
  namespace
  {
    /// Leaves the target as it is if the key is empty.
    void read_number(const Entry &entry, const Range &range, double &target)
    {
      if (entry.empty())
        return;
      target = entry.numbers(1, "one number")[0];
      if (!(target >= range.low && target <= range.high))
        refuse(entry.place, entry.text + " is not " + range.description + ".");
    }

    SubcriticalSettings read_subcritical(const GrowthKeys &keys, Warnings &warnings)
    {
      SubcriticalSettings settings;
      read_number(keys.subcritical_index, {1, 1000, "from 1 to 1000"}, settings.index);
      read_number(keys.subcritical_velocity, above_zero, settings.velocity);
      read_number(keys.subcritical_threshold, {0, 1, "from 0 to 1"}, settings.threshold);
      read_number(keys.duration, above_zero, settings.duration);
      if (settings.index == 0)
        warn_if_set({&keys.subcritical_velocity, &keys.subcritical_threshold, &keys.duration},
                    "Subcritical index", warnings);
      else if (!keys.duration.empty() && keys.subcritical_velocity.empty())
        refuse(keys.duration.place, "a duration needs a velocity. Set Subcritical velocity.");
      return settings;
    }
  } // namespace

  void declare_growth(KeyTable &table, GrowthKeys &keys)
  {
    table.section("Growth", "Fractures grow from their tips, in 2D. See [Growth](growth.md).");
    table.add("Toughness", keys.toughness, "expression",
              "K_Ic (Pa m^0.5), above 0. Empty means no growth.");
    table.add("Increment", keys.increment, "number",
              "How far the most loaded tip advances in a step (m). Empty is three cells.");
    table.add("Max steps", keys.max_steps, 0, 1'000'000, "The steps of growth in the whole run.");
    table.add("Subcritical index", keys.subcritical_index, "number",
              "The exponent n of Charles's law, v = A (K / K_Ic)^n, from 1 to 1000. Empty means "
              "that tips below the toughness stay.");
    table.add("Subcritical velocity", keys.subcritical_velocity, "number",
              "A (m/s), above 0. Empty is 1.");
    table.add("Subcritical threshold", keys.subcritical_threshold, "number",
              "The share of the toughness below which a tip stays all the same. Empty is 0.1.");
    table.add("Duration", keys.duration, "number",
              "How long each load step lasts for subcritical growth (s). Empty is no limit.");
    table.add("Output interval", keys.output_interval, 1, 1'000'000,
              "With `Output/Fields`, the series has every so many steps of growth.");
    table.add("Resume", keys.resume,
              "Go on from the checkpoint that an interrupted run of the same case left in "
              "`Output/Directory`.");
  }

  template <int dim>
  void read_growth(const GrowthKeys &keys, const Variables &variables, Case<dim> &target,
                   Warnings &warnings)
  {
    if (keys.toughness.empty())
      return warn_if_set({&keys.increment, &keys.subcritical_index, &keys.subcritical_velocity,
                          &keys.subcritical_threshold, &keys.duration},
                         "Growth/Toughness", warnings);
    if (dim == 3)
      refuse(keys.toughness.place, "fractures grow in 2D only. In 3D leave the toughness out, and "
                                   "compare it with the factors in tips.csv.");
    GrowthSettings<dim> &growth = target.growth;
    growth.toughness = [toughness = Expression(keys.toughness, variables, above_zero)](
                           const dealii::Point<dim> &point) {
      return toughness({point[0], point[1], 0});
    };
    read_number(keys.increment, above_zero, growth.increment);
    growth.max_steps = keys.max_steps;
    growth.subcritical = read_subcritical(keys, warnings);
    growth.resume = keys.resume;
    growth.output_interval = keys.output_interval;
    if (target.fractures.empty())
      warnings.push_back(keys.toughness.place +
                         ": has no effect without fractures. Growth starts at their tips.");
  }

  template void read_growth(const GrowthKeys &, const Variables &, Case<2> &, Warnings &);
  template void read_growth(const GrowthKeys &, const Variables &, Case<3> &, Warnings &);
} // namespace msxfem::input
