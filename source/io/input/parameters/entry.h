#pragma once

#include "io/input/text/text.h"

namespace msxfem::input
{
  /// The value of a key whose form depends on the dimension or on other keys.
  struct Entry
  {
    std::string text;

    /// For messages: "case.prm, line 5, Mesh/Cells".
    std::string place;

    bool empty() const { return text.empty(); }

    /// Whether a component is a formula, or another number than `neutral`.
    bool differs_from(double neutral) const;

    /// The parts between semicolons, each with a place that says "item 2" for the word "item".
    std::vector<Entry> items(const std::string &word) const;

    /// The finite numbers between commas, or between blanks if there is no comma.
    std::vector<double> numbers() const;

    /// The same, and there must be `count` of them. `form` shows what to write: "x, y".
    std::vector<double> numbers(std::size_t count, const std::string &form) const;

    /// Whole numbers from 1 to 1e15.
    std::vector<double> counts() const;
  };

  /// For keys that have no effect without `missing`.
  void warn_if_set(std::initializer_list<const Entry *> entries, const std::string &missing,
                   Warnings &warnings);
} // namespace msxfem::input
