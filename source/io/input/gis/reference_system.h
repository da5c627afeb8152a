#pragma once

#include "io/input/text/text.h"

#include <array>

/// What the coordinates of a file mean on the ground. They are never converted, since the box and
/// all expressions are in the same coordinates.
namespace msxfem::input
{
  struct ReferenceSystem
  {
    enum class Unit
    {
      unknown,
      length,
      degree
    };

    /// Empty if no file gives coordinates.
    std::string file = {};
    Unit unit = Unit::unknown;

    /// Well-known text for x and y, if the file names a system that GDAL knows.
    std::string definition = {};

    /// In metres, where the file says: the unit of x and y, and that of heights.
    std::optional<double> map_unit = {};
    std::optional<double> height_unit = {};
  };

  /// West, south, east and north.
  using Extent = std::array<double, 4>;

  /// The file beside `path` that has this extension, in either letter case, in place of its own.
  std::optional<std::string> find_companion(const std::string &path, const std::string &extension);

  /// The system of the .prj file beside `path`, in well-known text or ArcInfo's old keywords.
  ReferenceSystem read_prj(const std::string &path, Warnings &warnings);

  /// Whether the numbers could be longitudes and latitudes.
  bool fits_globe(const Extent &extent);

  /// Local coordinates lie round their origin, and a site does not lie round latitude and longitude
  /// zero.
  bool is_round_origin(const Extent &extent);

  /// Refuses degrees, and warns where a unit is not a metre on the ground at the site. Without a
  /// system the site's numbers decide. They refuse only if `is_box`: fractures may fill a small
  /// part of a model.
  void check_lengths(const ReferenceSystem &system, const Extent &site, bool is_box,
                     Warnings &warnings);

  /// Refuses systems in which the site's coordinates mean places over `tolerance` apart.
  void check_same_system(const ReferenceSystem &a, const ReferenceSystem &b, const Extent &site,
                         double tolerance, Warnings &warnings);
} // namespace msxfem::input
