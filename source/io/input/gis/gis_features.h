#pragma once

#include "io/input/fractures/fracture_records.h"
#include "io/input/gis/gdal_dataset.h"

#include <functional>

#ifdef MSXFEM_WITH_GDAL
/// What the readers of all vector formats share.
namespace msxfem::input
{
  /// Sees each feature with a record that has its place and name, and says whether to take it.
  using FeatureHook = std::function<bool(OGRFeatureH, FractureRecord &)>;

  /// One fracture for each part of each feature. There may be none.
  FractureRecords read_features(OGRLayerH layer, const std::string &file,
                                const RecordRequest &request, const FeatureHook &hook,
                                Warnings &warnings);

  /// The features of the requested layer, with their reference system. Refuses degrees.
  FractureRecords read_map(GDALDatasetH dataset, const std::string &file, bool may_declare_system,
                           const RecordRequest &request, const FeatureHook &hook,
                           Warnings &warnings);
} // namespace msxfem::input
#endif
