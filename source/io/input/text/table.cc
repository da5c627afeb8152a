#include "io/input/text/table.h"

#include "io/input/limits.h"
#include "io/input/text/numbers.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace msxfem::input
{
  namespace
  {
    constexpr std::size_t npos = std::string_view::npos;

    /// Splits text into rows. A quoted cell may hold separators and line ends.
    class RowReader
    {
    public:
      RowReader(const std::string_view text, const char separator, const std::string &file,
                const std::size_t first_line)
          : rest(text), separator(separator), file(file), line(first_line)
      {
      }

      bool at_end() const { return rest.empty(); }

      /// A comment comes without its mark, since a header may stand in one.
      Row next(bool &is_comment)
      {
        Row row{line, {}};
        const std::size_t start = std::min(rest.find_first_not_of(" \t"), rest.size());
        const std::string_view mark = rest.substr(start, 2);
        if (mark == ">" || mark == ">\n" || mark == "> " || mark == ">\t")
        {
          take_line(rest);
          ++line;
          return row;
        }
        is_comment = (starts_with(mark, "#") || starts_with(mark, "%") || mark == "//") &&
                     !is_spreadsheet_error(rest.substr(start));
        if (is_comment)
          rest.remove_prefix(std::min(rest.find_first_not_of("#%/", start), rest.size()));

        // Quotation marks in a comment must not reach into the rows below.
        RowReader comment(is_comment ? take_line(rest) : "", separator, file, line);
        RowReader &reader = is_comment ? comment : *this;
        do
        {
          if (++n_cells > limits::table_cells)
            refuse(line_place(file, line), "the table has over " + to_text(limits::table_cells) +
                                               " cells. Cut it down to the region of the model.");
          row.cells.push_back(reader.take_cell());
        } while (reader.take_separator());
        ++line;
        while (!row.cells.empty() && row.cells.back().empty())
          row.cells.pop_back();
        return row;
      }

    private:
      bool is_separator(const char c) const
      {
        return c == separator || (separator == ' ' && c == '\t');
      }

      void skip_blanks()
      {
        while (!rest.empty() && (rest[0] == ' ' || (rest[0] == '\t' && separator != '\t')))
          rest.remove_prefix(1);
      }

      /// False at the end of the row.
      bool take_separator()
      {
        const bool has_more = !rest.empty() && rest[0] != '\n';
        rest.remove_prefix(rest.empty() ? 0 : 1);
        return has_more;
      }

      /// The position of the mark that closes a quoted cell at the front, or npos.
      std::size_t closing_quote() const
      {
        if (!starts_with(rest, "\""))
          return npos;
        std::size_t at = rest.find('"', 1);
        while (at != npos && rest.substr(at, 2) == "\"\"")
          at = rest.find('"', at + 2);
        if (at == npos)
          return npos;
        const std::size_t next = separator == ' ' ? at + 1 : rest.find_first_not_of(' ', at + 1);
        return next >= rest.size() || rest[next] == '\n' || is_separator(rest[next]) ? at : npos;
      }

      std::string take_cell()
      {
        skip_blanks();
        std::string cell;
        std::size_t end = closing_quote();
        if (end != npos)
        {
          for (std::size_t i = 1; i < end; i += rest[i] == '"' ? 2 : 1)
            cell += rest[i];
          line += std::count(cell.begin(), cell.end(), '\n');
          while (end < rest.size() && rest[end] != '\n' && !is_separator(rest[end]))
            ++end;
        }
        else
        {
          // Well-known text runs to its last parenthesis, whatever it holds.
          bool is_open = is_wkt(rest);
          int depth = 0;
          for (end = 0; end < rest.size() && rest[end] != '\n'; ++end)
          {
            if (!is_open && is_separator(rest[end]))
              break;
            depth += rest[end] == '(' ? 1 : 0;
            if (rest[end] == ')' && --depth == 0)
              is_open = false;
          }
          cell = rest.substr(0, end);
        }
        rest.remove_prefix(end);
        return std::string(trim(cell));
      }

      std::string_view rest;
      const char separator;
      const std::string &file;
      std::size_t line;
      std::size_t n_cells = 0;
    };

    /// What is within the quotation marks, if the line is one quoted cell.
    std::optional<std::string> unquoted_line(std::string_view line)
    {
      line = trim(line.substr(0, line.find_last_not_of(" \t,;") + 1));
      if (line.size() < 2 || line[0] != '"' || line.back() != '"')
        return {};
      std::string inner;
      for (std::size_t i = 1; i + 1 < line.size(); ++i)
      {
        if (line[i] == '"' && (line[++i] != '"' || i + 1 == line.size()))
          return {};
        inner += line[i];
      }
      return inner;
    }

    /// A spreadsheet that has read each row into one cell saves it in quotation marks. Nothing
    /// unless most lines are such.
    std::optional<std::string> without_quoted_rows(const std::string_view text)
    {
      std::ptrdiff_t balance = 0;
      for (std::string_view rest = contains(text, "\"") ? text : ""; !rest.empty();)
        if (const std::string_view line = trim(take_line(rest));
            line.find_first_of("0123456789") != npos && !contains("#%/", line.substr(0, 1)))
          balance += unquoted_line(line) ? 2 : -1;
      if (balance <= 0)
        return {};
      std::string plain;
      for (std::string_view rest = text; !rest.empty(); plain += '\n')
      {
        const std::string_view line = take_line(rest);
        plain += unquoted_line(line).value_or(std::string(line));
      }
      return plain;
    }

    /// The separator that leaves most of the first rows as numbers.
    char find_separator(const std::string_view text, const std::string &file,
                        const std::size_t first_line)
    {
      char best = ',';
      std::size_t best_score = 0;
      for (const char separator : {',', ';', '\t', '|', ' '})
      {
        std::size_t score = 0;
        RowReader reader(text, separator, file, first_line);
        for (int n_rows = 0; n_rows < 500 && !reader.at_end();)
        {
          bool is_comment = false;
          const Row row = reader.next(is_comment);
          if (is_comment || row.cells.empty())
            continue;
          ++n_rows;

          // "2,3" alone on its line is a point, and no number with a decimal comma.
          for (const std::string &cell : row.cells)
            score += (is_number(cell) && row.cells.size() > 1) || is_wkt(cell) ? cell.size() : 0;
        }
        if (score > best_score)
        {
          best = separator;
          best_score = score;
        }
      }
      return best;
    }

    /// Errs towards data, so that a damaged first row is refused and not skipped as a title.
    bool holds_data(const Row &row, const char separator)
    {
      const std::size_t n_numbers = std::count_if(row.cells.begin(), row.cells.end(), is_number);
      return n_numbers >= 3 || (n_numbers == 2 && (separator != ' ' || row.cells.size() <= 3)) ||
             std::any_of(row.cells.begin(), row.cells.end(), is_wkt);
    }

    /// Removes the empty columns left of a table that does not start in a sheet's first column.
    void remove_margin(Table &table)
    {
      const auto margin_of = [](const Row &row) -> std::size_t
      {
        return std::find_if(row.cells.begin(), row.cells.end(),
                            [](const std::string &cell) { return !cell.empty(); }) -
               row.cells.begin();
      };
      std::size_t margin = table.preamble.empty() ? npos : margin_of(table.preamble.back());
      for (const Row &row : table.rows)
        margin = std::min(margin, margin_of(row));
      for (std::vector<Row> *rows : {&table.preamble, &table.rows})
        for (Row &row : *rows)
          row.cells.erase(row.cells.begin(), row.cells.begin() + std::min(margin, margin_of(row)));
    }

    /// "10,20 30,40" may be two numbers or two points. A number without a comma, or one like
    /// "10,05", decides for numbers.
    void refuse_possible_pairs(const Table &table)
    {
      for (const Row &row : table.rows)
        for (const std::string &cell : row.cells)
        {
          const std::size_t comma = cell.find(',');
          if (comma == npos || (cell.size() > comma + 2 && cell[comma + 1] == '0'))
            return;
        }
      refuse(table.place(table.rows[0]),
             in_quotes(table.rows[0].cells[0]) +
                 " may be a point, or a number with a decimal comma. Write decimal points, and "
                 "the same separator between all numbers.");
    }
  } // namespace

  bool is_wkt(const std::string_view cell)
  {
    if (cell.empty() || !is_letter(cell[0]))
      return false;
    const std::string start = lower_case(cell.substr(0, 24));
    std::string_view type = start;
    type.remove_prefix(starts_with(type, "multi") ? 5 : 0);
    for (const std::string_view known : {"linestring", "polygon"})
      if (starts_with(type, known))
      {
        const std::size_t next = type.find_first_not_of(" zm", known.size());
        return next != npos && type[next] == '(';
      }
    return false;
  }

  double Table::number(const Row &row, const std::size_t column) const
  {
    const std::optional<double> value = to_number(row.cell(column), decimal_mark);
    if (!value || !std::isfinite(*value))
      refuse(place(row) + ", column " + std::to_string(column + 1),
             number_problem(row.cell(column)));
    return *value;
  }

  Table parse_table(std::string_view text, const std::string &file, const std::size_t first_line)
  {
    const std::optional<std::string> unquoted = without_quoted_rows(text);
    if (unquoted)
      text = *unquoted;
    Table table;
    table.file = file;
    table.separator = find_separator(text, file, first_line);
    DecimalMark mark;
    bool has_gap = false;
    for (RowReader reader(text, table.separator, file, first_line); !reader.at_end();)
    {
      bool is_comment = false;
      Row row = reader.next(is_comment);
      has_gap = has_gap || (row.cells.empty() && !is_comment);
      if (row.cells.empty())
        continue;
      if (table.rows.size() + table.preamble.size() == limits::table_rows)
        refuse(table.place(row), "the table has over " + to_text(limits::table_rows) +
                                     " rows. Cut it down to the region of the model.");
      if (table.rows.empty() && (is_comment || !holds_data(row, table.separator)))
        table.preamble.push_back(std::move(row));
      else if (!is_comment)
      {
        for (const std::string &cell : row.cells)
          mark.observe(cell, row.line);
        row.follows_gap = std::exchange(has_gap, false);
        table.rows.push_back(std::move(row));
      }
    }
    table.decimal_mark = mark.decide(file, table.separator == ';');
    remove_margin(table);
    if (table.separator == ' ' && table.decimal_mark == ',')
      refuse_possible_pairs(table);
    return table;
  }
} // namespace msxfem::input
