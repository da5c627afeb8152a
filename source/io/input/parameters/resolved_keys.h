#pragma once

#include <map>
#include <string>

/// What a case contains, from the text of its resolved.prm.
namespace msxfem::input
{
  /// Comments for the end of that text, with the size and a checksum of each input file and of the
  /// files beside it that are read with it.
  std::string describe_files(const std::string &resolved);

  /// The value of each key, by its path. A file that the text describes has that description in
  /// place of its name, and an empty pore pressure is the initial one.
  std::map<std::string, std::string> resolved_keys(const std::string &resolved);

  bool names_input_file(const std::string &key);
} // namespace msxfem::input
