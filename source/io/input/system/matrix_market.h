#pragma once

#include "io/input/text/text.h"

#include <functional>
#include <istream>

namespace msxfem::input
{
  /// A real matrix in Matrix Market's coordinate or array format.
  class MatrixFile
  {
  public:
    /// Reads as far as the size.
    MatrixFile(std::istream &in, std::string file, Warnings &warnings);

    /// Calls `take(row, column, value)`, with numbers from 0, for both triangles.
    void read_entries(const std::function<void(long long, long long, double)> &take);

    [[noreturn]] void fail(const std::string &problem) const;

    long long n_rows = 0;
    long long n_columns = 0;

  private:
    /// Passes over blank lines, and over comments unless the banner is wanted.
    bool next_line(bool skips_comments = true);
    void read_banner();
    long long whole_number(double most, std::string_view meaning, double least = 1);
    void end_line();

    std::istream &in;
    std::string file;
    Warnings &warnings;
    std::string block;
    std::string_view rest;
    std::string_view line;
    std::size_t line_number = 0;
    bool is_coordinate = false;
    bool is_symmetric = false;
    long long n_entries = 0;
  };
} // namespace msxfem::input
