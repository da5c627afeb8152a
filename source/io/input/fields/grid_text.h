#pragma once

#include "io/input/gis/reference_system.h"

#include <array>

namespace msxfem::input
{
  /// The cells of a grid along one of its directions.
  struct GridAxis
  {
    /// Where the cells begin and end, from 0 and in the order of the file. Empty if the file does
    /// not say, and they are equal.
    std::vector<double> edges = {};

    /// Whether the first cell has the greatest coordinate.
    bool descends = false;

    /// The keyword by which the cells do not line up in planes across this direction, if any. The
    /// edges are means then.
    std::string distorted_by = {};
  };

  /// A property on the cells of a rectangular grid, as its file gives it.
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

    std::array<GridAxis, 3> axes;

    /// For each value. Empty if all cells are active.
    std::vector<bool> is_inactive;

    /// If the file has a georeference.
    std::optional<Extent> extent;
    ReferenceSystem system;

    /// Of the values, as a raster spells it.
    std::string unit;

    /// Of plain numbers: whether the lines above them speak of a raster.
    bool has_raster_header = false;
  };

  /// What the parameter file says about a grid.
  struct GridRequest
  {
    /// Two or three counts, or none.
    std::vector<double> n_cells;
    std::string keyword;

    /// Heights may have a reference system, and marks for no data that the file does not declare.
    bool holds_heights = false;

    /// For messages: where the keys stand, and the path of one such as "cells".
    std::string section = "Material";
    std::string key(const char *name) const { return section + "/Property " + name; }
  };

  /// Reads decoded text: plain numbers, Eclipse keywords or a raster. Heights must be a
  /// raster, and give an empty grid otherwise.
  PropertyGrid parse_grid(std::string_view text, const std::string &file,
                          const GridRequest &request, Warnings &warnings);

  /// Puts NaN for the values that equal `mark` to six digits, since writers round the two in
  /// different ways, and for those of 1e30 and more, which are always such marks.
  void remove_no_data(std::vector<double> &values, double mark);

  /// Puts NaN for the numbers that often stand for no data, such as -9999 and -32768, where they
  /// lie beyond all other values by a tenth of their size.
  void remove_usual_marks(std::vector<double> &heights);

  /// The size that a file declares, or else the requested one. Refuses it if the two differ, if
  /// there is neither, or if it is beyond the limit.
  std::array<std::size_t, 3> grid_size(const std::vector<double> &declared,
                                       const GridRequest &request, const std::string &file);
} // namespace msxfem::input
