#pragma once

#include <msxfem/geometry/fracture.h>

#include <string>
#include <vector>

namespace msxfem
{
  /// Reads traces (2D), or polygons or discs (3D), from a text table, GeoJSON, a shapefile, a
  /// GeoPackage, DXF or a surface format, as they are in the file. Columns named "pressure",
  /// "normal stiffness" and "shear stiffness" give those values. Appends to `warnings`, if given.
  /// Throws InputError.
  template <int dim>
  std::vector<Fracture<dim>> read_fractures(const std::string &path,
                                            std::vector<std::string> *warnings = nullptr);

  /// The same, and also the columns "friction coefficient", "cohesion", "dilation angle",
  /// "residual friction", "weakening distance", "maximum closure", "maximum dilation" and
  /// "tensile strength".
  template <int dim>
  std::vector<Fracture<dim>>
  read_fractures_with_friction(const std::string &path,
                               std::vector<std::string> *warnings = nullptr);
} // namespace msxfem
