#pragma once

#include "io/input/text/text.h"

namespace msxfem::input
{
  /// Refuses a URL, and a path into one of GDAL's virtual file systems.
  void require_local(const std::string &path, const std::string &place);

  /// Refuses anything but a readable local file of at most `max_bytes`.
  void require_file(const std::string &path, std::size_t max_bytes);

  /// The end of a file's name, in lower case: ".csv".
  std::string extension_of(const std::string &path);

  /// A file's bytes as UTF-8 with LF line ends. Takes UTF-8, UTF-16 and UTF-32, and Windows-1252
  /// with a warning. Typographic blanks, minus signs and quotation marks become plain ones.
  std::string decode(std::string bytes, const std::string &file, Warnings &warnings);

  /// The content of a file that require_file() accepts.
  std::string read_bytes(const std::string &path, std::size_t max_bytes);

  /// The same, decoded.
  std::string read_text(const std::string &path, std::size_t max_bytes, Warnings &warnings);

  /// `bytes` if they are UTF-8, and else their reading as Windows-1252.
  std::string as_utf8(const std::string &bytes);

  /// The bytes that as_utf8() would have read as this text, or else the text.
  std::string as_windows_1252(const std::string &text);

  /// The next decoded block of whole lines, so that no rank holds all of a large file. Empty at the
  /// end. The stream must be able to seek, since its start gives the encoding.
  std::string read_block(std::istream &in, const std::string &file, Warnings &warnings);
} // namespace msxfem::input
