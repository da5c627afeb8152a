#pragma once

#include "io/output/folder/result_folder.h"

/// An earlier run's files would pass for part of this one. A file counts as such only if both its
/// name and its content are the program's, so a user's own files stay whatever they are called.
namespace msxfem
{
  /// Stands in a comment of each matrix, and near the start of each picture of scripts/plot.
  constexpr const char *written_by_msxfem = "Written by msxfem";

  constexpr const char *fracture_table_names = R"(fractures(_by_step)?\.csv)";

  /// These have the folder's commit() remove what this run does not write again.
  void outdate_tables_and_fields(ResultFolder &folder);
  void outdate_fracture_table(ResultFolder &folder);
  void outdate_system(ResultFolder &folder);
  void outdate_pictures(ResultFolder &folder);

  /// Whether a file that is named like the table of the fractures is there, and is something else.
  bool is_users_file(const ResultFolder &folder, const std::string &name);

  /// Whether the folder has a steps.csv. False on other ranks than 0.
  bool has_series(const ResultFolder &folder);

  /// The files of the steps in a folder steps/. None on other ranks than 0.
  std::vector<std::string> names_of_step_files(const ResultFolder &steps);

  /// Removes the tables of the steps, the PVD files and the steps in steps/ at once. Collective.
  void remove_earlier_series(const std::string &directory, MPI_Comm communicator);
} // namespace msxfem
