#pragma once

#include "io/input/fractures/formats/surface_format.h"

/// Formats that users hold and that are not read. A name is to follow "this is", or null.
namespace msxfem::input
{
  const char *unread_format_by_content(const FileSample &sample);
  const char *unread_format_by_extension(std::string_view extension);

  std::string conversion_advice(int dim);
} // namespace msxfem::input
