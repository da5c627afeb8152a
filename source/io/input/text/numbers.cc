#include "io/input/text/numbers.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

namespace msxfem::input
{
  namespace
  {
    /// Whether `word` has one to three digits before `mark` and three after, as "12,345" has.
    bool looks_grouped(std::string_view word, const char mark)
    {
      if (starts_with(word, "-") || starts_with(word, "+"))
        word.remove_prefix(1);
      const std::size_t at = word.find(mark);
      return at >= 1 && at <= 3 && word[0] != '0' && word.size() == at + 4 &&
             std::all_of(word.begin() + at + 1, word.end(), is_digit);
    }
  } // namespace

  std::optional<double> to_number(std::string_view text, const char decimal_mark)
  {
    if (starts_with(text, "+") && !starts_with(text, "+-"))
      text.remove_prefix(1);
    std::array<char, 400> buffer;
    if (text.empty() || text.size() > buffer.size() || text.back() == ',' ||
        (decimal_mark != '.' && contains(text, ".")))
      return {};
    char *const end = std::transform(text.begin(), text.end(), buffer.data(),
                                     [=](const char c)
                                     {
                                       if (c == decimal_mark)
                                         return '.';
                                       return c == 'd' || c == 'D' ? 'e' : c;
                                     });
    double value = 0;
    const auto [stop, error] = std::from_chars(buffer.data(), end, value);
    if (stop != end)
      return {};
    if (error == std::errc::result_out_of_range)
      return contains(text.substr(1), "-") ? 0. : std::numeric_limits<double>::infinity();
    return value;
  }

  bool is_number(const std::string_view text)
  {
    return to_number(text, contains(text, ",") ? ',' : '.').has_value();
  }

  std::optional<double> to_whole_number(const std::string_view text)
  {
    const std::optional<double> value = to_number(text);
    if (value && std::isfinite(*value) && *value == std::floor(*value) && !looks_grouped(text, '.'))
      return value;
    return {};
  }

  std::string number_problem(const std::string_view text)
  {
    if (text.empty())
      return "a number is missing. Fill it in.";
    const std::optional<double> value = to_number(text, contains(text, ",") ? ',' : '.');
    if (value && !std::isfinite(*value))
      return in_quotes(text) + " is not a finite number. Replace it with one.";
    return in_quotes(text) + " is not a number. Write it like 1234.5 or 1.2e3, without a unit or "
                             "thousands separators.";
  }

  std::string to_text(const double value)
  {
    std::array<char, 32> buffer;
    return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value,
                                         std::chars_format::general, 12)
                               .ptr};
  }

  void DecimalMark::observe(const std::string_view word, const std::size_t line)
  {
    if (line_with_point == 0 && contains(word, ".") && to_number(word))
      line_with_point = line;
    if (contains(word, ",") && to_number(word, ','))
    {
      may_group_thousands = may_group_thousands && looks_grouped(word, ',');
      if (line_with_comma == 0)
      {
        line_with_comma = line;
        word_with_comma = word;
      }
    }
  }

  char DecimalMark::decide(const std::string &file, const bool has_semicolons) const
  {
    if (line_with_comma == 0)
      return '.';
    const std::string place = line_place(file, line_with_comma);
    if (line_with_point != 0)
      refuse(place, in_quotes(word_with_comma) + " has a comma, but line " +
                        std::to_string(line_with_point) +
                        " has a decimal point. Use one decimal mark, and no thousands separators.");
    if (may_group_thousands && !has_semicolons)
      refuse(place, "the comma in " + in_quotes(word_with_comma) +
                        " may be a decimal mark or a thousands separator. Save the file with "
                        "decimal points, and no thousands separators.");
    return ',';
  }
} // namespace msxfem::input
