#pragma once

#include "io/input/fractures/fracture_records.h"

namespace msxfem::input
{
  /// Reads a file of any format for fractures as the shapes that another section of the parameter
  /// file asks for, and has messages name its keys. In 2D, lines that meet end to end are joined.
  FractureRecords read_outlines(const std::string &path, RecordRequest request,
                                const std::string &section, Warnings &warnings);
} // namespace msxfem::input
