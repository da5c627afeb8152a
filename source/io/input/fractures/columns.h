#pragma once

#include "io/input/fractures/fracture_records.h"
#include "io/input/text/table.h"

namespace msxfem::input
{
  /// What the columns of a fracture table mean.
  struct Columns
  {
    enum class Layout
    {
      fracture_per_row,
      point_per_row,
      disc_by_normal,
      disc_by_dip,
      wkt
    };

    Layout layout = Layout::fracture_per_row;

    /// The header's cells, or none.
    std::vector<std::string> names;

    /// The columns with the geometry, in the order in which it is read. Discs have the centre,
    /// then the normal or the dip and dip direction, then the radius or diameter.
    std::vector<std::size_t> geometry;
    bool has_diameter = false;

    /// From this column on, every cell of a row is one more coordinate.
    std::optional<std::size_t> open_end;

    std::optional<std::size_t> identifier;
    AttributeColumns attributes;
  };

  /// The last row of the preamble that names coordinates or a column of well-known text, or null.
  const Row *find_header(const Table &table);

  /// Reads the header, or without one the numbers. Refuses a table that can be read in two ways.
  Columns find_columns(const Table &table, const RecordRequest &request, Warnings &warnings);
} // namespace msxfem::input
