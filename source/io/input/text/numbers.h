#pragma once

#include "io/input/text/text.h"

/// Numbers in users' files. Nothing here depends on the locale.
namespace msxfem::input
{
  /// The number that is the whole of `text`, which may be NaN or infinite. Takes a leading plus
  /// sign and Fortran's exponent letter D.
  std::optional<double> to_number(std::string_view text, char decimal_mark = '.');

  /// Whether `text` is a number with either decimal mark.
  bool is_number(std::string_view text);

  /// The number that is the whole of `text`, unless it has a fraction or reads like "1.000".
  std::optional<double> to_whole_number(std::string_view text);

  /// Why `text` is no finite number, and what to do about it.
  std::string number_problem(std::string_view text);

  /// A number with up to twelve digits, for messages.
  std::string to_text(double value);

  /// Finds the decimal mark of a file from its numbers.
  class DecimalMark
  {
  public:
    void observe(std::string_view word, std::size_t line);

    /// Refuses a file with both marks, and one in which every comma could group thousands,
    /// unless semicolons separate its numbers.
    char decide(const std::string &file, bool has_semicolons) const;

  private:
    std::size_t line_with_point = 0;
    std::size_t line_with_comma = 0;
    std::string word_with_comma;
    bool may_group_thousands = true;
  };
} // namespace msxfem::input
