#include "io/input/system/matrix_market.h"

#include "io/input/limits.h"
#include "io/input/text/numbers.h"
#include "io/input/text/text_file.h"

#include <array>
#include <cmath>

namespace msxfem::input
{
  MatrixFile::MatrixFile(std::istream &in, std::string file, Warnings &warnings)
      : in(in), file(std::move(file)), warnings(warnings)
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

  void MatrixFile::read_entries(const std::function<void(long long, long long, double)> &take)
  {
    std::array<bool, 2> has_triangle = {};
    long long i = -1;
    long long j = 0;
    for (long long n = 0; n < n_entries; ++n)
    {
      if (!next_line())
        fail("the file ends after " + std::to_string(n) + " of its " + std::to_string(n_entries) +
             " entries. Write it again.");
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

  void MatrixFile::fail(const std::string &problem) const
  {
    refuse(line_place(file, std::max<std::size_t>(line_number, 1)), problem);
  }

  bool MatrixFile::next_line(const bool skips_comments)
  {
    do
    {
      if (rest.empty())
        rest = block = read_block(in, file, warnings);
      if (rest.empty())
        return false;
      line = trim(take_line(rest));
      ++line_number;
    } while (line.empty() || (skips_comments && line[0] == '%'));
    return true;
  }

  void MatrixFile::read_banner()
  {
    std::array<std::string, 5> words;
    if (next_line(false))
      for (std::string &word : words)
        word = lower_case(take_word(line));
    is_coordinate = words[2] == "coordinate";
    is_symmetric = words[4] == "symmetric";
    if (words[0] != "%%matrixmarket" || words[1] != "matrix" ||
        !(is_coordinate || words[2] == "array") || !(words[3] == "real" || words[3] == "integer") ||
        !(is_symmetric || words[4] == "general"))
      fail("the file must start with \"%%MatrixMarket matrix\", then coordinate or array, "
           "then real, and then general or symmetric.");
  }

  long long MatrixFile::whole_number(const double most, const std::string_view meaning,
                                     const double least)
  {
    const std::string_view word = take_word(line);
    const std::optional<double> number = to_whole_number(word);
    if (!number || *number < least || *number > most)
      fail(std::string(meaning) + " must be a whole number from " + to_text(least) + " to " +
           to_text(most) + ", not " + in_quotes(word) + ".");
    return *number;
  }

  void MatrixFile::end_line()
  {
    if (!trim(line).empty() && trim(line)[0] != '%')
      fail(in_quotes(trim(line)) + " is too much for this line. Check the first line's format.");
  }
} // namespace msxfem::input
