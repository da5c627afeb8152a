#pragma once

#include "io/input/fractures/fracture_records.h"

namespace msxfem::input
{
  /// Reads a file in the format of another program, such as FracMan or GOCAD, and refuses by name
  /// one that is known but not read. Nothing if it is neither, and so may be a table or GeoJSON.
  std::optional<FractureRecords>
  read_other_format(const std::string &path, const RecordRequest &request, Warnings &warnings);

  /// The same for a file's bytes.
  std::optional<FractureRecords> parse_other_format(const std::string &bytes,
                                                    const std::string &file,
                                                    const RecordRequest &request,
                                                    Warnings &warnings);
} // namespace msxfem::input
