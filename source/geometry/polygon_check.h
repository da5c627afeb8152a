#pragma once

#include <string>
#include <vector>

namespace msxfem
{
  /// Refuses a polygon, given as x, y, z of each corner, that crosses itself, or that has a corner
  /// further from its plane than 1% of its diameter. One without area passes.
  void check_polygon(const std::vector<double> &coordinates, const std::string &place);
} // namespace msxfem
