#pragma once

#include "io/input/fields/grid_words.h"

namespace msxfem::input
{
  /// An ASCII raster of ESRI, GRASS or Surfer, or nothing if the text is none. `titles` are the
  /// lines above `block`, which starts with the first line of numbers.
  std::optional<PropertyGrid> parse_raster(const std::vector<std::string_view> &titles,
                                           const Block &block, const std::string &file,
                                           const GridRequest &request);
} // namespace msxfem::input
