#pragma once

#include "io/input/fractures/formats/word_lines.h"

namespace msxfem::input
{
  /// The face itself if it is planar, and else triangles between its corners, so that it keeps the
  /// edges that it shares. It may be concave. Refuses a warped face that crosses itself.
  std::vector<std::vector<Corner>> planar_parts(std::vector<Corner> corners,
                                                const std::string &place);
} // namespace msxfem::input
