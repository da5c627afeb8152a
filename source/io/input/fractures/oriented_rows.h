#pragma once

#include "io/input/fractures/columns.h"

/// Rows that give a fracture by a point, a size and a direction.
namespace msxfem::input
{
  /// Completes columns that have one point, if the header also has those of a disc, or of a
  /// trace's azimuth and length. False if it has not.
  bool read_oriented_header(Columns &columns, const Table &table, const std::string &place, int dim,
                            Warnings &warnings);

  /// Turns the numbers of the geometry's columns into a disc, or into the ends of a trace.
  void orient(FractureRecord &record, const Table &table, const Row &row, const Columns &columns);
} // namespace msxfem::input
