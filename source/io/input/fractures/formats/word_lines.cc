#include "io/input/fractures/formats/word_lines.h"

#include "io/input/text/numbers.h"

#include <cmath>

namespace msxfem::input
{
  bool WordLines::next()
  {
    words.clear();
    while (!rest.empty())
    {
      line = trim(take_line(rest));
      ++line_number;
      if (line.empty() || line[0] == '#' || starts_with(line, "//"))
        continue;
      for (std::string_view left = line; !left.empty();)
        words.push_back(take_word(left));
      return true;
    }
    line = {};
    return false;
  }

  void WordLines::require_next(const std::string &missing)
  {
    if (!next())
      refuse(place(),
             "the file ends without " + missing + ", so it is cut short. Export it again.");
  }

  std::string_view WordLines::argument() const
  {
    return unquoted(line.substr(word(0).size()));
  }

  double WordLines::number(const std::size_t i) const
  {
    const std::optional<double> value = to_number(word(i));
    return value && std::isfinite(*value) ? *value : finite_number(word(i), place());
  }

  long long WordLines::whole_number(const std::size_t i) const
  {
    return input::whole_number(word(i), place());
  }

  double finite_number(const std::string_view word, const std::string &place)
  {
    const std::optional<double> value = to_number(word);
    if (!value || !std::isfinite(*value))
      refuse(place, number_problem(word));
    return *value;
  }

  long long whole_number(const std::string_view word, const std::string &place)
  {
    const double value = finite_number(word, place);
    if (value != std::floor(value) || std::abs(value) > 1e15)
      refuse(place, in_quotes(word) + " stands where a count or an index belongs. Check the line, "
                                      "and the counts above it.");
    return static_cast<long long>(value);
  }

  std::string_view unquoted(const std::string_view text)
  {
    const std::size_t first = text.find_first_not_of(" \t\"");
    if (first == std::string_view::npos)
      return {};
    return text.substr(first, text.find_last_not_of(" \t\"") - first + 1);
  }
} // namespace msxfem::input
