#pragma once

#include "io/input/text/text.h"

#include <array>

namespace msxfem::input
{
  /// A property on equal cells, as its file gives it.
  struct PropertyGrid
  {
    enum class Format
    {
      plain,
      eclipse,
      raster
    };

    Format format = Format::plain;
    std::array<std::size_t, 3> n_cells = {1, 1, 1};

    /// The first direction runs fastest. A raster's rows run from north to south, and it has NaN
    /// where it has no data.
    std::vector<double> values;

    /// West, south, east and north, if the file has a georeference.
    std::optional<std::array<double, 4>> extent;
  };

  /// What the parameter file says about a grid.
  struct GridRequest
  {
    /// Two or three counts, or none.
    std::vector<double> n_cells;
    std::string keyword;
  };

  /// Reads decoded text: plain numbers, Eclipse keywords or an ESRI ASCII grid.
  PropertyGrid parse_grid(std::string_view text, const std::string &file,
                          const GridRequest &request, Warnings &warnings);

  /// The size that a file declares, or else the requested one. Refuses it if the two differ, if
  /// there is neither, or if it is beyond the limit.
  std::array<std::size_t, 3> grid_size(const std::vector<double> &declared,
                                       const GridRequest &request, const std::string &file);
} // namespace msxfem::input
