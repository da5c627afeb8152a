#include "io/output/tables/step_table.h"

#include "io/input/text/text.h"
#include "io/output/number_text.h"

#include <algorithm>
#include <utility>

namespace msxfem
{
  bool StepTable::add(const Figures &figures, const double time, const bool has_files)
  {
    const std::string header_so_far = std::exchange(header, "");
    Row last{"", time, has_files};
    for (const auto &[name, value] : figures)
    {
      last.text += (header.empty() ? "" : ",") + exact(value);
      header += (header.empty() ? "" : ",") + name;
    }

    const bool is_same = header == header_so_far && moved_probes.empty();
    std::vector<std::string_view> columns = input::split(header_so_far, ',');
    for (const int probe : std::exchange(moved_probes, {}))
      for (std::string_view &column : columns)
        if (input::starts_with(column, "probe_" + std::to_string(probe) + '_'))
          column = {};
    for (std::size_t r = 0; r < rows.size() && !is_same; ++r)
    {
      const std::string before = std::exchange(rows[r].text, "");
      const std::vector<std::string_view> cells = input::split(before, ',');
      for (const auto &figure : figures)
      {
        const std::size_t at =
            std::find(columns.begin(), columns.end(), figure.first) - columns.begin();
        rows[r].text.append(rows[r].text.empty() ? "" : ",");
        rows[r].text.append(at < cells.size() ? cells[at] : "nan");
      }
    }
    rows.push_back(std::move(last));
    return is_same;
  }

  std::string StepTable::text() const
  {
    std::string all = header + '\n';
    for (const Row &row : rows)
      all.append(row.text) += '\n';
    return all;
  }
} // namespace msxfem
