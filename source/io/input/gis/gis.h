#pragma once

#include "io/input/fields/grid_text.h"
#include "io/input/fractures/fracture_records.h"

/// Local GIS files, through GDAL. A build without GDAL refuses them.
namespace msxfem::input
{
  /// By the end of the name: a shapefile or a GeoPackage.
  bool is_gis_database(const std::string &path);

  /// By the end of the name: a GeoTIFF.
  bool is_gis_raster(const std::string &path);

  /// One fracture for each part of each feature: lines in 2D, polygons with heights in 3D.
  FractureRecords read_gis_database(const std::string &path, const RecordRequest &request,
                                    Warnings &warnings);

  /// The same from decoded text.
  FractureRecords parse_geojson(const std::string &text, const std::string &file,
                                const RecordRequest &request, Warnings &warnings);

  /// The lines of a DXF drawing, as traces.
  FractureRecords read_dxf(const std::string &path, const RecordRequest &request,
                           Warnings &warnings);

  /// One band. `layer` counts them from 1, through all pages, and may be 0 if there is just one.
  PropertyGrid read_gis_raster(const std::string &path, const GridRequest &request,
                               std::size_t layer, Warnings &warnings);
} // namespace msxfem::input
