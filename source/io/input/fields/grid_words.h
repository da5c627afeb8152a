#pragma once

#include "io/input/fields/grid_text.h"

/// The words and numbers of a text grid, in any of its formats.
namespace msxfem::input
{
  /// Part of a file, with the number of its first line.
  struct Block
  {
    std::string_view text;
    std::size_t line = 1;

    bool empty() const { return text.empty(); }

    /// Removes the first line, and returns it without its comment.
    std::string_view take();
  };

  constexpr std::string_view blanks = " \t;|\"";
  constexpr std::string_view blanks_and_commas = " \t;|\",";

  /// Calls `visit(word, line)`.
  template <typename Visitor>
  void for_each_word(Block block, const std::string_view separators, const Visitor &visit)
  {
    while (!block.empty())
    {
      const std::size_t number = block.line;
      std::string_view line = block.take();
      for (auto word = take_word(line, separators); !word.empty();
           word = take_word(line, separators))
        visit(word, number);
    }
  }

  /// Splits "3*0.2" into its count and its value. Counts that are not valid come back as 0.
  std::pair<double, std::string_view> split_repeat(std::string_view word);

  /// Whether a word is a number or a repeated one.
  bool is_value(std::string_view word);

  /// Fills a grid that has its size. A raster may hold NaN, as its mark for no data.
  void read_values(PropertyGrid &grid, const Block &block, const std::string &file,
                   const GridRequest &request);
} // namespace msxfem::input
