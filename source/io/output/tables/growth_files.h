#pragma once

#include "io/output/folder/result_folder.h"

#include <msxfem/growth/growth_record.h>

namespace msxfem
{
  /// growth.csv, with each new segment, and grown_traces.csv, which Fractures/File reads.
  void write_growth_files(const GrowthRecord &state, ResultFolder &folder);
} // namespace msxfem
