#include "io/input/system/system_files.h"

#include "io/input/system/matrix_market.h"
#include "io/input/text/numbers.h"
#include "io/input/text/table.h"
#include "io/input/text/text_file.h"
#include "io/names.h"

#include <filesystem>
#include <fstream>
#include <limits>
#include <map>

namespace msxfem::input
{
  namespace
  {
    std::ifstream open_stream(const std::string &file)
    {
      require_file(file, std::numeric_limits<std::size_t>::max());
      return std::ifstream(file, std::ios::binary);
    }

    struct RowRange
    {
      long long begin;
      long long end;

      bool holds(const long long i) const { return i >= begin && i < end; }
    };

    /// Repeated entries add up.
    la::SparseRows read_matrix(MatrixFile &file, const RowRange &range)
    {
      std::vector<std::vector<std::pair<int, double>>> entries(range.end - range.begin);
      file.read_entries(
          [&](const long long i, const long long j, const double value)
          {
            if (range.holds(i) && value != 0)
              entries[i - range.begin].emplace_back(j, value);
          });
      la::SparseRows rows;
      for (auto &stored : entries)
      {
        auto row = std::move(stored);
        std::sort(row.begin(), row.end());
        for (std::size_t k = 0; k < row.size(); ++k)
          if (k > 0 && row[k].first == row[k - 1].first)
            rows.values.back() += row[k].second;
          else
            rows.add(row[k].first, row[k].second);
        rows.end_row();
      }
      return rows;
    }

    std::vector<double> read_load(MatrixFile &file, const long long n, const RowRange &range)
    {
      if (std::min(file.n_rows, file.n_columns) != 1 || file.n_rows * file.n_columns != n)
        file.fail("f must be one column with the " + std::to_string(n) + " rows of K.");
      std::vector<double> load(range.end - range.begin);
      file.read_entries(
          [&](const long long i, const long long j, const double value)
          {
            if (range.holds(i + j))
              load[i + j - range.begin] += value;
          });
      return load;
    }

    /// Where each name stands in the header of unknowns.csv.
    using Columns = std::map<std::string, std::size_t>;

    Columns find_columns(const Table &table)
    {
      for (auto row = table.preamble.rbegin(); row != table.preamble.rend(); ++row)
      {
        Columns columns;
        for (std::size_t i = 0; i < row->cells.size(); ++i)
          if (const std::string name = canonical(row->cells[i]);
              !columns.emplace(name, i).second && !name.empty())
            refuse(table.place(*row), "two columns are named " + in_quotes(name) + ". Keep one.");
        if (columns.count("x") && columns.count("y") && columns.count("component") &&
            columns.count("kind"))
          return columns;
      }
      refuse(line_place(table.file, 1), "the header is missing or incomplete. Name the columns "
                                        "x,y[,z],component,kind[,scale].");
    }

    UnknownLabel read_label(const Table &table, const input::Row &row, const Columns &columns)
    {
      const int dim = 2 + columns.count("z");
      UnknownLabel label;
      for (int a = 0; a < dim; ++a)
        label.position[a] = table.number(row, columns.at(std::string(1, "xyz"[a])));
      const double component = table.number(row, columns.at("component"));
      if (component != 0 && component != 1 && component != dim - 1)
        refuse(table.place(row), "the component is " + to_text(component) +
                                     ". Use 0 for x, 1 for y and, with a column z, 2 for z.");
      label.component = component;

      const auto *const kind =
          std::find(kind_names.begin(), kind_names.end(), canonical(row.cell(columns.at("kind"))));
      if (kind == kind_names.end())
        refuse(table.place(row), "the kind is " + in_quotes(row.cell(columns.at("kind"))) +
                                     ". Use standard, jump or tip.");
      label.kind = UnknownKind(kind - kind_names.begin());

      if (const auto scale = columns.find("scale"); scale != columns.end())
        label.scale = table.number(row, scale->second);
      if (label.scale <= 0)
        refuse(table.place(row), "the scale must be positive. Use 1 if K is not scaled.");
      return label;
    }

    void read_unknowns(const std::string &file, const long long n, const RowRange &range,
                       SystemRows &rows, Warnings &warnings)
    {
      std::ifstream in = open_stream(file);
      Columns columns;
      long long n_read = 0;
      std::size_t n_lines = 0;
      for (std::string block; !(block = read_block(in, file, warnings)).empty();)
      {
        const Table table = parse_table(block, file, n_lines + 1);
        n_lines += std::count(block.begin(), block.end(), '\n');
        if (columns.empty())
          columns = find_columns(table);
        for (const input::Row &row : table.rows)
          if (range.holds(n_read++))
            rows.unknowns.push_back(read_label(table, row, columns));
      }
      if (n_read != n)
        refuse(file, "there are " + std::to_string(n_read) + " unknowns, but K has " +
                         std::to_string(n) + " rows. Give one line for each row.");
      rows.dim = 2 + columns.count("z");
    }
  } // namespace

  SystemRows read_system(const std::string &directory, const int part, const int n_parts,
                         Warnings &warnings)
  {
    const auto path = [&](const char *name)
    { return (std::filesystem::path(directory) / name).string(); };
    std::ifstream matrix_stream = open_stream(path("K.mtx"));
    MatrixFile matrix(matrix_stream, path("K.mtx"), warnings);
    const long long n = matrix.n_rows;
    if (matrix.n_columns != n)
      matrix.fail("K must be square.");
    const RowRange range{n * part / n_parts, n * (part + 1) / n_parts};

    // The unknowns confirm the size before anything of that size is allocated.
    SystemRows rows;
    read_unknowns(path("unknowns.csv"), n, range, rows, warnings);
    std::ifstream load_stream = open_stream(path("f.mtx"));
    MatrixFile load(load_stream, path("f.mtx"), warnings);
    rows.load = read_load(load, n, range);
    rows.matrix = read_matrix(matrix, range);
    return rows;
  }
} // namespace msxfem::input
