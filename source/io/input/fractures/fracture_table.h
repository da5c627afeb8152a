#pragma once

#include "io/input/fractures/fracture_records.h"

namespace msxfem::input
{
  /// The traces, polygons or discs in decoded text. doc/input-files.md describes the layouts.
  FractureRecords parse_fracture_table(std::string_view text, const std::string &file,
                                       const RecordRequest &request, Warnings &warnings);
} // namespace msxfem::input
