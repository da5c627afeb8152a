#include "io/input/system_files.h"

#include "io/input/limits.h"
#include "io/input/table.h"
#include "io/input/text_file.h"

#include <cmath>
#include <filesystem>
#include <fstream>
#include <limits>
#include <map>

namespace msxfem::input
{
  namespace
  {
    /// A file as decoded blocks of whole lines, so that no rank holds all of a large one.
    class Blocks
    {
    public:
      Blocks(const std::string &file, Warnings &warnings) : file(file), warnings(warnings)
      {
        require_file(file, std::numeric_limits<std::size_t>::max());
        in.open(file, std::ios::binary);
      }

      /// Empty at the end.
      std::string next()
      {
        std::string bytes(block_size, '\0');
        bytes.resize(in.read(bytes.data(), block_size).gcount());
        if (std::string rest; std::getline(in, rest))
          bytes += rest + '\n';
        return decode(std::move(bytes), file, warnings);
      }

    private:
      static constexpr std::size_t block_size = 8 * limits::mebibyte;
      std::string file;
      Warnings &warnings;
      std::ifstream in;
    };

    struct RowRange
    {
      long long begin;
      long long end;

      bool holds(const long long i) const { return i >= begin && i < end; }
    };

    /// A real matrix in Matrix Market's coordinate or array format.
    class MatrixFile
    {
    public:
      MatrixFile(const std::string &file, Warnings &warnings) : file(file), blocks(file, warnings)
      {
        read_banner();
        if (!next_line())
          fail("the file ends before the line with its size.");
        n_rows = whole_number(limits::unknowns, "the number of rows");
        n_columns = whole_number(limits::unknowns, "the number of columns");
        n_entries = is_coordinate  ? whole_number(1e15, "the number of entries", 0)
                    : is_symmetric ? n_rows * (n_rows + 1) / 2
                                   : n_rows * n_columns;
        end_line();
        if (is_symmetric && n_rows != n_columns)
          fail("a symmetric matrix must be square. Write general in the first line.");
      }

      /// Calls `take(row, column, value)`, with numbers from 0, for both triangles.
      template <typename Take>
      void read_entries(const Take &take)
      {
        std::array<bool, 2> has_triangle = {};
        long long i = -1;
        long long j = 0;
        for (long long n = 0; n < n_entries; ++n)
        {
          if (!next_line())
            fail("the file ends after " + std::to_string(n) + " of its " +
                 std::to_string(n_entries) + " entries. Write it again.");
          if (is_coordinate)
          {
            i = whole_number(n_rows, "a row") - 1;
            j = whole_number(n_columns, "a column") - 1;
          }
          else if (++i == n_rows)
          {
            ++j;
            i = is_symmetric ? j : 0;
          }
          const std::string_view word = take_word(line);
          const std::optional<double> value = to_number(word);
          if (!value || !std::isfinite(*value))
            fail(word.empty() ? "the value is missing." : number_problem(word));
          end_line();
          take(i, j, *value);
          if (is_symmetric && i != j)
          {
            has_triangle[i < j] = true;
            if (has_triangle[0] && has_triangle[1])
              fail("a symmetric file holds one triangle, but this one has entries in both. Write "
                   "general in the first line.");
            take(j, i, *value);
          }
        }
        if (next_line())
          fail("there are more than the " + std::to_string(n_entries) +
               " entries that the size line gives. Correct that line.");
      }

      [[noreturn]] void fail(const std::string &problem) const
      {
        refuse(line_place(file, std::max<std::size_t>(line_number, 1)), problem);
      }

      long long n_rows = 0;
      long long n_columns = 0;

    private:
      /// Passes over blank lines, and over comments unless the banner is wanted.
      bool next_line(const bool skips_comments = true)
      {
        do
        {
          if (rest.empty())
            rest = block = blocks.next();
          if (rest.empty())
            return false;
          line = trim(take_line(rest));
          ++line_number;
        } while (line.empty() || (skips_comments && line[0] == '%'));
        return true;
      }

      void read_banner()
      {
        std::array<std::string, 5> words;
        if (next_line(false))
          for (std::string &word : words)
            word = lower_case(take_word(line));
        is_coordinate = words[2] == "coordinate";
        is_symmetric = words[4] == "symmetric";
        if (words[0] != "%%matrixmarket" || words[1] != "matrix" ||
            !(is_coordinate || words[2] == "array") ||
            !(words[3] == "real" || words[3] == "integer") ||
            !(is_symmetric || words[4] == "general"))
          fail("the file must start with \"%%MatrixMarket matrix\", then coordinate or array, "
               "then real, and then general or symmetric.");
      }

      long long whole_number(const double most, const std::string_view meaning,
                             const double least = 1)
      {
        const std::string_view word = take_word(line);
        const std::optional<double> number = to_whole_number(word);
        if (!number || *number < least || *number > most)
          fail(std::string(meaning) + " must be a whole number from " + to_text(least) + " to " +
               to_text(most) + ", not " + in_quotes(word) + ".");
        return *number;
      }

      void end_line()
      {
        if (!trim(line).empty() && trim(line)[0] != '%')
          fail(in_quotes(trim(line)) +
               " is too much for this line. Check the first line's format.");
      }

      std::string file;
      Blocks blocks;
      std::string block;
      std::string_view rest;
      std::string_view line;
      std::size_t line_number = 0;
      bool is_coordinate = false;
      bool is_symmetric = false;
      long long n_entries = 0;
    };

    /// Repeated entries add up.
    SparseRows read_matrix(MatrixFile &file, const RowRange &range)
    {
      std::vector<std::vector<std::pair<int, double>>> entries(range.end - range.begin);
      file.read_entries(
          [&](const long long i, const long long j, const double value)
          {
            if (range.holds(i) && value != 0)
              entries[i - range.begin].emplace_back(j, value);
          });
      SparseRows rows;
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

      const std::string kind = canonical(row.cell(columns.at("kind")));
      if (kind != "standard" && kind != "jump" && kind != "tip")
        refuse(table.place(row), "the kind is " + in_quotes(row.cell(columns.at("kind"))) +
                                     ". Use standard, jump or tip.");
      label.kind = kind == "jump"  ? UnknownKind::jump
                   : kind == "tip" ? UnknownKind::tip
                                   : UnknownKind::standard;

      if (const auto scale = columns.find("scale"); scale != columns.end())
        label.scale = table.number(row, scale->second);
      if (label.scale <= 0)
        refuse(table.place(row), "the scale must be positive. Use 1 if K is not scaled.");
      return label;
    }

    std::vector<UnknownLabel> read_unknowns(const std::string &file, const long long n,
                                            const RowRange &range, Warnings &warnings)
    {
      Blocks blocks(file, warnings);
      Columns columns;
      std::vector<UnknownLabel> unknowns;
      long long n_read = 0;
      std::size_t n_lines = 0;
      for (std::string block; !(block = blocks.next()).empty();)
      {
        // Empty lines in front keep the line numbers.
        const Table table = parse_table(std::string(n_lines, '\n') + block, file);
        n_lines += std::count(block.begin(), block.end(), '\n');
        if (columns.empty())
          columns = find_columns(table);
        for (const input::Row &row : table.rows)
          if (range.holds(n_read++))
            unknowns.push_back(read_label(table, row, columns));
      }
      if (n_read != n)
        refuse(file, "there are " + std::to_string(n_read) + " unknowns, but K has " +
                         std::to_string(n) + " rows. Give one line for each row.");
      return unknowns;
    }
  } // namespace

  SystemRows read_system(const std::string &directory, const int part, const int n_parts,
                         Warnings &warnings)
  {
    const auto path = [&](const char *name)
    { return (std::filesystem::path(directory) / name).string(); };
    MatrixFile matrix(path("K.mtx"), warnings);
    const long long n = matrix.n_rows;
    if (matrix.n_columns != n)
      matrix.fail("K must be square.");
    const RowRange range{n * part / n_parts, n * (part + 1) / n_parts};

    // The unknowns confirm the size before anything of that size is allocated.
    SystemRows rows;
    rows.unknowns = read_unknowns(path("unknowns.csv"), n, range, warnings);
    MatrixFile load(path("f.mtx"), warnings);
    rows.load = read_load(load, n, range);
    rows.matrix = read_matrix(matrix, range);
    return rows;
  }
} // namespace msxfem::input
