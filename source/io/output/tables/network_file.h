#pragma once

#include "io/output/folder/result_folder.h"
#include "io/output/json.h"

#include <msxfem/io/case.h>

namespace msxfem
{
  /// A table with a point in each row and the fractures' own values, which Fractures/File reads
  /// back without loss.
  template <int dim>
  void write_fracture_list(const std::vector<Fracture<dim>> &fractures, std::ostream &out);

  /// random_network.csv, if the case has a random network: that table with each fracture's set.
  /// Only rank 0 writes.
  template <int dim>
  void write_drawn_network(const Case<dim> &setup, ResultFolder &folder);

  /// The member "network" of summary.json, for a case with drawn sets.
  template <int dim>
  Json drawn_network_json(const Case<dim> &setup);
} // namespace msxfem
