#pragma once

#include "io/input/fractures/columns.h"

namespace msxfem::input
{
  /// In a table with a point a row: the first row of each fracture, and then the number of rows.
  /// A fracture ends with its identifier, with its part, where the count of its points starts
  /// again, or at a blank row. Rows that nothing parts are refused, unless they `may_be_one`.
  std::vector<std::size_t> find_fracture_starts(const Table &table, const Columns &columns,
                                                std::size_t dim, bool may_be_one,
                                                Warnings &warnings);
} // namespace msxfem::input
