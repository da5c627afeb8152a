#pragma once

#include "io/input/text/text.h"

#include <map>
#include <set>

namespace msxfem::input
{
  /// What GDAL does not tell of a DXF drawing, and the drawing in a form that it reads rightly.
  struct Drawing
  {
    /// Splines of fit points have become polylines and dimensions points, and what is invisible is
    /// gone.
    std::string text;

    /// Where the count of lines in `text` leaves that of the file: the two numbers of a line.
    std::map<std::size_t, std::size_t> file_lines = {{1, 1}};

    /// The name of the unit. Empty for metres, and if the drawing has none.
    std::string unit;

    /// The files, or else the names, of blocks that are placed but not stored in the drawing.
    std::set<std::string> absent_blocks;

    /// By layer, in lower case: the kinds of objects that may hold traces, but are not read.
    std::map<std::string, std::set<std::string>> unread;

    std::size_t line_in_file(std::size_t line_in_text) const;
  };

  /// Refuses a binary drawing, and one that is cut short.
  Drawing scan_drawing(std::string_view bytes, const std::string &file);
} // namespace msxfem::input
