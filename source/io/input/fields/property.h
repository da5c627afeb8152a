#pragma once

#include "io/input/fields/expression.h"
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

  /// The variable p: the value of the property file's cell at a position, or of the nearest one in
  /// the box. Empty without a property file.
  std::function<double(const Position &)> read_property(const PropertyKeys &keys, const Box &box,
                                                        Warnings &warnings);
} // namespace msxfem::input
