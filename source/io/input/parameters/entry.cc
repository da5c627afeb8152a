#include "io/input/parameters/entry.h"

#include "io/input/limits.h"
#include "io/input/text/numbers.h"

#include <algorithm>
#include <cmath>

namespace msxfem::input
{
  namespace
  {
    std::vector<std::string_view> words_of(const Entry &entry)
    {
      if (contains(entry.text, ";"))
        refuse(entry.place, in_quotes(entry.text) + " has a semicolon. Write commas between these "
                                                    "numbers, and decimal points in them.");
      if (contains(entry.text, ","))
        return split(entry.text, ',');
      std::vector<std::string_view> words;
      for (std::string_view rest = entry.text; !trim(rest).empty();)
        words.push_back(take_word(rest));
      return words;
    }
  } // namespace

  bool Entry::differs_from(const double neutral) const
  {
    const std::vector<std::string_view> parts = split(text, ';');
    return std::any_of(parts.begin(), parts.end(),
                       [&](const std::string_view part) { return to_number(part) != neutral; });
  }

  std::vector<Entry> Entry::items(const std::string &word) const
  {
    const std::vector<std::string_view> parts = split(text, ';');
    std::vector<Entry> entries;
    entries.reserve(parts.size());
    for (const std::string_view part : parts)
      entries.push_back(
          {std::string(part), place + ", " + word + " " + std::to_string(entries.size() + 1)});
    return entries;
  }

  std::vector<double> Entry::numbers() const
  {
    std::vector<double> values;
    for (const std::string_view word : words_of(*this))
    {
      const std::optional<double> value = to_number(word);
      if (!value || !std::isfinite(*value))
        refuse(place, number_problem(word));
      if (std::abs(*value) > limits::coordinate)
        refuse(place, in_quotes(word) + " is beyond the limit of " + to_text(limits::coordinate) +
                          ". Check the value and its unit.");
      values.push_back(*value);
    }
    return values;
  }

  std::vector<double> Entry::numbers(const std::size_t count, const std::string &form) const
  {
    std::vector<double> values = numbers();
    if (values.size() != count)
      refuse(place, in_quotes(text) + " has " + std::to_string(values.size()) + " numbers, not " +
                        std::to_string(count) + ". Write " + form + ", with decimal points.");
    return values;
  }

  std::vector<double> Entry::counts() const
  {
    for (const std::string_view word : words_of(*this))
      if (to_whole_number(word).value_or(0) < 1)
        refuse(place, in_quotes(word) + " is not a count. Write whole numbers from 1, with commas "
                                        "between them and no thousands separators.");
    return numbers();
  }

  void warn_if_set(const std::initializer_list<const Entry *> entries, const std::string &missing,
                   Warnings &warnings)
  {
    for (const Entry *entry : entries)
      if (!entry->empty())
        warnings.push_back(entry->place + ": has no effect without " + missing + ".");
  }
} // namespace msxfem::input
