#pragma once

#include <cstddef>

/// Sizes above which input is refused before it is allocated. doc/input-files.md lists them.
namespace msxfem::input::limits
{
  constexpr std::size_t mebibyte = 1U << 20U;
  constexpr std::size_t parameter_file_bytes = 64 * mebibyte;
  constexpr std::size_t fracture_file_bytes = 256 * mebibyte;
  constexpr std::size_t grid_file_bytes = 2048 * mebibyte;
  constexpr std::size_t included_files = 100;
  constexpr std::size_t parameter_keys = 750;
  constexpr unsigned int seed = 2'147'483'647;
  constexpr std::size_t constants = 1000;

  /// muParser's own, with the constants written out.
  constexpr std::size_t formula_characters = 20'000;

  constexpr std::size_t fractures = 1'000'000;
  constexpr std::size_t table_rows = 5'000'000;
  constexpr std::size_t table_cells = 50'000'000;
  constexpr std::size_t polygon_corners = 10'000;
  constexpr std::size_t grid_values = 100'000'000;
  constexpr std::size_t line_points = 1'000'000;

  /// Larger coordinates are no-data marks, or overflow when they are multiplied.
  constexpr double coordinate = 1e15;

  /// Unknowns are numbered with 32-bit integers.
  constexpr double unknowns = 2147483647;
} // namespace msxfem::input::limits
