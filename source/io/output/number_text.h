#pragma once

#include <string>

namespace msxfem
{
  /// The shortest text that reads back as the same number.
  std::string exact(double value);

  /// A number with a few digits, for the log.
  std::string rounded(double value, int n_digits = 3);
} // namespace msxfem
