#pragma once

#include "io/input/text/text.h"

namespace msxfem::input
{
  struct Row
  {
    std::size_t line = 0;

    /// Trimmed and unquoted, without the empty ones at the end.
    std::vector<std::string> cells;

    /// Whether a blank row or a line that starts with ">" comes before it.
    bool follows_gap = false;

    /// Empty beyond the last cell.
    std::string_view cell(const std::size_t column) const
    {
      return column < cells.size() ? std::string_view(cells[column]) : std::string_view();
    }
  };

  /// Delimited text, as spreadsheets and scripts write it.
  struct Table
  {
    std::string file;

    /// A blank stands for any run of blanks and tabs.
    char separator = ',';
    char decimal_mark = '.';

    /// What stands above the first row of numbers, comments too: titles, a header, units.
    std::vector<Row> preamble;

    /// The rest, without blank rows and comments.
    std::vector<Row> rows;

    std::string place(const Row &row) const { return line_place(file, row.line); }

    /// Refuses a cell that is not a finite number.
    double number(const Row &row, std::size_t column) const;
  };

  /// Finds the separator and the decimal mark, and splits decoded text into rows.
  Table parse_table(std::string_view text, const std::string &file, std::size_t first_line = 1);

  /// Whether a cell starts as well-known text does: "LINESTRING (".
  bool is_wkt(std::string_view cell);
} // namespace msxfem::input
