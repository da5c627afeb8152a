#pragma once

#include <msxfem/base/input_error.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// Words and numbers in users' files. Nothing here depends on the locale.
namespace msxfem::input
{
  using Warnings = std::vector<std::string>;

  /// Throws an InputError that reads "place: problem".
  [[noreturn]] void refuse(const std::string &place, const std::string &problem);

  /// "traces.csv, line 14"
  std::string line_place(const std::string &file, std::size_t line);

  std::string_view trim(std::string_view text);
  std::string lower_case(std::string_view text);
  bool starts_with(std::string_view text, std::string_view start);
  bool contains(std::string_view text, std::string_view part);
  bool is_digit(char c);
  bool is_letter(char c);

  /// A name without case, blanks and punctuation: "Normal_Stiffness" equals "normal stiffness".
  std::string canonical(std::string_view name);

  /// Removes the first line from `text`, and returns it without its line end.
  std::string_view take_line(std::string_view &text);

  /// Removes the first run of other characters than `separators` from `text`, and returns it.
  /// Empty at the end.
  std::string_view take_word(std::string_view &text, std::string_view separators = " \t");

  /// The trimmed parts between separators, without the empty ones at the end.
  std::vector<std::string_view> split(std::string_view text, char separator);

  /// Whether the text starts like "#N/A" or "#DIV/0!", which is a failed cell and no comment.
  bool is_spreadsheet_error(std::string_view text);

  /// The text in quotation marks, shortened to suit a message.
  std::string in_quotes(std::string_view text);

  /// "a, b, c", shortened to suit a message.
  std::string listed(const std::vector<std::string> &names);

  /// The number of typing mistakes between two names, in their canonical forms.
  std::size_t edit_distance(std::string_view a, std::string_view b);

  /// The candidate with the least edit distance. There must be one.
  std::string nearest(std::string_view name, const std::vector<std::string> &candidates);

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
