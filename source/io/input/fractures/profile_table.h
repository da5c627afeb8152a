#pragma once

#include "io/input/gis/reference_system.h"
#include "io/input/text/table.h"

namespace msxfem::input
{
  /// The ground along a section, in the order of its file.
  struct Profile
  {
    std::vector<double> distances;

    /// NaN where there is no data.
    std::vector<double> heights;

    /// Of each point, if the file is a table.
    std::vector<std::size_t> lines = {};
    ReferenceSystem system = {};
  };

  /// Reads a table that has a point in each row. Nothing if it holds lines in another form, as a
  /// table of traces may. The box `site` decides between columns that could both be meant.
  std::optional<Profile> parse_profile(const Table &table, const Extent &site, Warnings &warnings);
} // namespace msxfem::input
