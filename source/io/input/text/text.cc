#include "io/input/text/text.h"

#include <algorithm>
#include <numeric>

namespace msxfem::input
{
  void refuse(const std::string &place, const std::string &problem)
  {
    throw InputError(place + ": " + problem);
  }

  std::string line_place(const std::string &file, const std::size_t line)
  {
    return file + ", line " + std::to_string(line);
  }

  std::string_view trim(std::string_view text)
  {
    const std::size_t first = text.find_first_not_of(" \t\n");
    if (first == std::string_view::npos)
      return {};
    return text.substr(first, text.find_last_not_of(" \t\n") - first + 1);
  }

  std::string lower_case(const std::string_view text)
  {
    std::string lower(text);
    for (char &c : lower)
      if (c >= 'A' && c <= 'Z')
        c += 'a' - 'A';
    return lower;
  }

  bool starts_with(const std::string_view text, const std::string_view start)
  {
    return text.substr(0, start.size()) == start;
  }

  bool contains(const std::string_view text, const std::string_view part)
  {
    return text.find(part) != std::string_view::npos;
  }

  bool is_one_of(const std::string_view word, const std::initializer_list<std::string_view> words)
  {
    return std::find(words.begin(), words.end(), word) != words.end();
  }

  bool is_digit(const char c)
  {
    return c >= '0' && c <= '9';
  }

  bool is_letter(const char c)
  {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  }

  std::string canonical(const std::string_view name)
  {
    std::string kept;
    for (const char c : lower_case(name))
      if (is_letter(c) || is_digit(c) || static_cast<unsigned char>(c) >= 0x80)
        kept += c;
    return kept;
  }

  std::string_view take_line(std::string_view &text)
  {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
  }

  std::string_view take_word(std::string_view &text, const std::string_view separators)
  {
    text.remove_prefix(std::min(text.find_first_not_of(separators), text.size()));
    const std::string_view word = text.substr(0, text.find_first_of(separators));
    text.remove_prefix(word.size());
    return word;
  }

  std::vector<std::string_view> split(const std::string_view text, const char separator)
  {
    std::vector<std::string_view> parts;
    for (std::size_t start = 0; start < text.size();)
    {
      const std::size_t end = std::min(text.find(separator, start), text.size());
      parts.push_back(trim(text.substr(start, end - start)));
      start = end + 1;
    }
    while (!parts.empty() && parts.back().empty())
      parts.pop_back();
    return parts;
  }

  bool is_spreadsheet_error(const std::string_view text)
  {
    if (!starts_with(text, "#"))
      return false;
    const std::string_view word = text.substr(0, text.find_first_of(" \t\n,;|"));
    const std::size_t end = word.find_first_not_of("#/0ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    return word == "#N/A" || word == "#NV" ||
           (end > 2 && end == word.size() - 1 && (word[end] == '!' || word[end] == '?'));
  }

  std::string in_quotes(const std::string_view text)
  {
    std::size_t length = std::min<std::size_t>(text.size(), 60);
    while (length < text.size() && (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80U)
      ++length;
    std::string shown(text.substr(0, length));
    std::replace_if(
        shown.begin(), shown.end(), [](const unsigned char c) { return c < ' '; }, ' ');
    return '"' + shown + (length < text.size() ? "...\"" : "\"");
  }

  std::string listed(const std::vector<std::string> &names)
  {
    constexpr std::size_t n_shown = 20;
    std::string list;
    for (std::size_t i = 0; i < std::min(names.size(), n_shown); ++i)
      list += (i == 0 ? "" : ", ") + in_quotes(names[i]);
    return names.size() > n_shown ? list + ", ..." : list;
  }

  std::size_t edit_distance(const std::string_view a, const std::string_view b)
  {
    constexpr std::size_t longest = 100;
    const std::string from = canonical(a.substr(0, longest));
    const std::string to = canonical(b.substr(0, longest));
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char c : from)
    {
      std::size_t diagonal = row[0]++;
      for (std::size_t j = 0; j < to.size(); ++j)
      {
        const std::size_t replaced = diagonal + (c == to[j] ? 0 : 1);
        diagonal = row[j + 1];
        row[j + 1] = std::min({replaced, row[j] + 1, diagonal + 1});
      }
    }
    return row.back();
  }

  std::string nearest(const std::string_view name, const std::vector<std::string> &candidates)
  {
    return *std::min_element(candidates.begin(), candidates.end(),
                             [&](const std::string &a, const std::string &b)
                             { return edit_distance(name, a) < edit_distance(name, b); });
  }
} // namespace msxfem::input
