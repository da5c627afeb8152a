#pragma once

#include "io/input/fractures/fracture_keys.h"
#include "io/input/fractures/fracture_records.h"

#include <msxfem/geometry/fracture.h>

/// The section Fractures, as geometry.
namespace msxfem::input
{
  /// In the format that its name or its content tells.
  FractureRecords read_fracture_file(const std::string &path, const RecordRequest &request,
                                     Warnings &warnings);

  /// That of a .prj file beside a table, or else what its header says.
  ReferenceSystem system_of_table(const std::string &path, const ReferenceSystem &of_header,
                                  Warnings &warnings);

  /// The fractures of the keys File, Coordinates and Discs.
  FractureRecords read_records(const FractureKeys &keys, int dim, Warnings &warnings);

  template <int dim>
  std::vector<Fracture<dim>> to_fractures(const FractureRecords &given);
} // namespace msxfem::input
