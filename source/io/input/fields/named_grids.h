#pragma once

#include "io/input/fields/property.h"

namespace msxfem::input
{
  /// The grid of each subsection `Grid NAME` that has a file, by name.
  std::map<std::string, Property> read_named_grids(const MaterialKeys &keys, const Box &box,
                                                   const Variables &variables, Warnings &warnings);
} // namespace msxfem::input
