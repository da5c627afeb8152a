#pragma once

#include <deal.II/base/point.h>

#include <array>
#include <optional>

namespace msxfem
{
  /// What the load cases of an effective stiffness prescribe on all sides of the box.
  enum class UpscalingSides
  {
    none,         ///< an ordinary run
    displacement, ///< those of a uniform strain, which give an upper bound
    traction      ///< those of a uniform stress, which give a lower bound
  };

  template <int dim>
  struct UpscalingSettings
  {
    UpscalingSides sides = UpscalingSides::none;

    /// The lower and upper corner of the part in which stress and strain are averaged, in the
    /// user's coordinates. They move to the nearest nodes. Under tractions, fractures are sealed in
    /// the outer half of the margin round it, so that blocks at the sides can take their load.
    std::optional<std::array<dealii::Point<dim>, 2>> window = {};
  };
} // namespace msxfem
