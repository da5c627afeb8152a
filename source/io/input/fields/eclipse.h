#pragma once

#include "io/input/fields/grid_words.h"

/// Properties in the keyword format of the reservoir simulator Eclipse.
namespace msxfem::input
{
  struct Keyword
  {
    std::string name;
    Block data;
  };

  /// The keyword with this name, in any letter case, or null. Of several, the last holds.
  const Keyword *find_keyword(const std::vector<Keyword> &keywords, std::string_view name);

  /// Nothing if the text is not in this format.
  std::optional<PropertyGrid> parse_eclipse(std::string_view text, const std::string &file,
                                            const GridRequest &request, Warnings &warnings);

  /// Gives a grid that has its size the widths of its cells, and its inactive cells.
  void read_eclipse_cells(PropertyGrid &grid, const std::vector<Keyword> &keywords,
                          const std::string &file);
} // namespace msxfem::input
