#pragma once

#include <string>
#include <vector>

namespace msxfem
{
  /// What a series has written so far.
  struct StepTable
  {
    using Figures = std::vector<std::pair<std::string, double>>;

    struct Row
    {
      /// Of steps.csv.
      std::string text;

      /// For ParaView.
      double time = 0;
      bool has_files = true;
    };

    /// If the columns are others than so far, the earlier rows take them, with nan for what is not
    /// known. Returns whether those rows stayed as they were.
    bool add(const Figures &figures, double time, bool has_files);

    std::string text() const;

    std::string header;
    std::vector<Row> rows;

    /// The length of fractures.csv, and the last row, from 1, that has lines in it.
    std::size_t fracture_bytes = 0;
    std::size_t last_with_fractures = 0;

    /// The probes, from 1, that stood elsewhere when these rows were written.
    std::vector<int> moved_probes;
  };
} // namespace msxfem
