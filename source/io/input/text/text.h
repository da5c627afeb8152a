#pragma once

#include <msxfem/base/input_error.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// Words in users' files. Nothing here depends on the locale.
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
  bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words);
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
} // namespace msxfem::input
