#pragma once

#include <msxfem/io/case.h>

namespace msxfem
{
  /// read_case() for a run, whose FractureNetwork checks the fractures' shapes.
  std::variant<Case<2>, Case<3>> read_case_to_run(const std::string &parameter_file,
                                                  const std::vector<std::string> &overrides);
} // namespace msxfem
