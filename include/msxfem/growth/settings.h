#pragma once

#include <msxfem/xfem/model.h>

#include <limits>

namespace msxfem
{
  /// Charles's law: a tip moves at `velocity` (K / toughness)^index.
  struct SubcriticalSettings
  {
    /// Zero means that tips below the toughness stay.
    double index = 0;
    double velocity = 1;

    /// The share of the toughness below which a tip stays all the same.
    double threshold = 0.1;

    /// How long each load step lasts.
    double duration = std::numeric_limits<double>::infinity();
  };

  /// How a case's fractures grow.
  template <int dim>
  struct GrowthSettings
  {
    /// K_Ic. Without it nothing grows.
    Field<dim> toughness = {};

    /// How far the most loaded tip advances in a step. Zero is three cells.
    double increment = 0;

    /// In the whole run.
    unsigned int max_steps = 1000;

    SubcriticalSettings subcritical = {};

    /// Whether a run goes on from the checkpoint that an interrupted one of the same case left.
    bool resume = true;

    /// The fields are written after every so many steps.
    unsigned int output_interval = 1;
  };
} // namespace msxfem
