#pragma once

#include "io/input/fields/expression.h"
#include "io/input/parameters/parameter_text.h"

/// The key Constants, which names numbers and formulas for all expressions.
namespace msxfem::input
{
  struct MaterialKeys;

  class ConstantList
  {
  public:
    /// Takes a list such as "rho = 2500, sv = rho * 9.81 * 2000". A name that another file or --set
    /// gave before gets its new value in its old place, so that the later ones follow it.
    void add(const Assignment &assignment);

    /// All of them as one such list.
    std::string text() const;

    /// Checks each name and formula, and gives them to the variables.
    void define(const MaterialKeys &material, Variables &variables, Warnings &warnings) const;

    void warn_of_unused(const UsedVariables &used, Warnings &warnings) const;

  private:
    struct Definition
    {
      /// In lower case.
      std::string name;
      Entry formula;

      /// The file, or "--set".
      std::string source;
    };

    std::vector<Definition> definitions;
  };
} // namespace msxfem::input
