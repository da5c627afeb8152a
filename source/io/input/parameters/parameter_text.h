#pragma once

#include "io/input/text/text.h"

#include <functional>

/// The syntax of deal.II's parameter files, read without regard to letter case and blanks.
/// Keys are named by their paths: "Solver/Method".
namespace msxfem::input
{
  /// The one key whose values add up, so that it may be repeated.
  constexpr const char *constants_key = "Constants";

  /// A subsection that is declared as "Grid NAME" stands for "Grid rho" and any other such name.
  constexpr const char *any_name = "NAME";

  struct Assignment
  {
    /// One of the known keys.
    std::string key;
    std::string value;
    std::string place;

    /// The folder from which a path in the value starts. Empty for the working folder.
    std::string folder;
  };

  /// Gives the decoded text of a file.
  using TextSource = std::function<std::string(const std::string &path)>;

  /// The assignments of a file and of those that it includes, in order. Refuses unknown keys and
  /// subsections, and warns of a key that one file sets twice.
  std::vector<Assignment> parse_parameter_file(const std::string &file, const TextSource &source,
                                               const std::vector<std::string> &keys,
                                               Warnings &warnings);

  /// Reads "Solver/Method=ims".
  Assignment parse_override(const std::string &text, const std::vector<std::string> &declared);
} // namespace msxfem::input
