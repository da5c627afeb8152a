#pragma once

#include "io/input/fields/expression.h"
#include "io/input/gis/reference_system.h"
#include "io/input/parameters/parameters.h"

namespace msxfem::input
{
  /// The model's box and fine cells. In 2D, z runs from 0 to 1 in one cell.
  struct Box
  {
    int dim = 2;
    Position lower = {0, 0, 0};
    Position upper = {1, 1, 1};
    std::array<std::size_t, 3> n_cells = {1, 1, 1};
  };

  /// Both are empty without a property file.
  struct Property
  {
    /// The variable p: the value of the file's cell at a position, or of the nearest one in the
    /// box.
    std::function<double(const Position &)> value;
    ReferenceSystem system;
  };

  /// With an `outside` value, the grid need not cover the box.
  Property read_property(const PropertyKeys &keys, const Box &box, Warnings &warnings,
                         std::optional<double> outside = {});
} // namespace msxfem::input
