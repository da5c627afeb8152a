#pragma once

#include "io/output/folder/result_folder.h"

#include <msxfem/analysis/openings.h>
#include <msxfem/analysis/stress_intensity.h>

namespace msxfem
{
  /// Text as one cell of a CSV file, which a spreadsheet will not take for a formula.
  std::string csv_text(const std::string &name);

  /// openings.csv, along each fracture in turn. Collective.
  template <int dim>
  void write_opening_table(const FractureNetwork<dim> &network, const Openings<dim> &openings,
                           ResultFolder &folder, const std::string &name);

  /// NAME.pvtu. Collective.
  template <int dim>
  void write_fracture_surfaces(const Openings<dim> &openings, ResultFolder &folder,
                               const std::string &name);

  /// tips.csv.
  template <int dim>
  void write_tip_table(const FractureNetwork<dim> &network,
                       const std::vector<StressIntensity<dim>> &tips, ResultFolder &folder,
                       const std::string &name);
} // namespace msxfem
