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
      trace_about_centre,
      trace_from_start,
      wkt
    };

    /// A column may hold two angles, as in "030/60".
    struct AngleColumn
    {
      enum class Part
      {
        whole,
        first,
        second
      };

      std::size_t column = 0;
      Part part = Part::whole;
    };

    Layout layout = Layout::fracture_per_row;

    /// The header's cells, or none.
    std::vector<std::string> names;

    /// For each name: the canonical unit in it, or in a row under the header.
    std::vector<std::string> units;

    /// The columns with the geometry, in the order in which it is read: the points, or else one
    /// point, any normal, and a size.
    std::vector<std::size_t> geometry;

    /// For each of those, the factor into the unit of the first.
    std::vector<double> scales;

    /// From the size to a disc's radius or a trace's length.
    double size_factor = 1;

    /// A trace's azimuth is its strike.
    std::optional<AngleColumn> strike, dip, dip_direction;

    /// From this column on, every cell of a row is one more coordinate.
    std::optional<std::size_t> open_end;

    std::optional<std::size_t> identifier;
    AttributeColumns attributes;

    /// The first column whose key is one of these.
    std::optional<std::size_t> find(std::initializer_list<std::string_view> keys) const;
  };

  /// The last row of the preamble that names coordinates or a column of well-known text, or null.
  const Row *find_header(const Table &table);

  /// Reads the header, or without one the numbers. Refuses a table that can be read in two ways.
  /// Removes the repetitions of the header that joined files have.
  Columns find_columns(Table &table, const RecordRequest &request, Warnings &warnings);
} // namespace msxfem::input
