#pragma once

#include "io/input/text/text.h"

#include <array>

namespace msxfem::input
{
  using Corner = std::array<double, 3>;

  /// Walks through decoded text line by line, past blank lines and comments, and splits each into
  /// words. The text must outlive it.
  class WordLines
  {
  public:
    WordLines(std::string_view text, std::string file) : rest(text), file(std::move(file)) {}

    /// Moves to the next line. False at the end, where there are no words.
    bool next();

    /// The same, but refuses the end of the file, at which `missing` is missing.
    void require_next(const std::string &missing);

    std::string place() const { return line_place(file, line_number); }

    /// Empty beyond the last.
    std::string_view word(std::size_t i) const { return i < words.size() ? words[i] : ""; }

    /// A word in lower case.
    std::string keyword(const std::size_t i = 0) const { return lower_case(word(i)); }

    /// The line after its first word, without quotation marks round it.
    std::string_view argument() const;

    /// These refuse a word that is missing or is no such number.
    double number(std::size_t i) const;
    long long whole_number(std::size_t i) const;
    Corner corner(const std::size_t i) const { return {number(i), number(i + 1), number(i + 2)}; }

    std::string_view line;
    std::vector<std::string_view> words;

  private:
    std::string_view rest;
    std::string file;
    std::size_t line_number = 0;
  };

  double finite_number(std::string_view word, const std::string &place);
  long long whole_number(std::string_view word, const std::string &place);

  /// Without blanks and quotation marks at its ends.
  std::string_view unquoted(std::string_view text);
} // namespace msxfem::input
