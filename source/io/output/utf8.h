#pragma once

#include <string>

namespace msxfem
{
  /// Keeps what is UTF-8, and reads the other bytes as Windows-1252. A message may hold both: the
  /// name of a file is whatever bytes its maker chose.
  std::string valid_utf8(const std::string &text);
} // namespace msxfem
