#include "io/input/fields/constants.h"

#include "io/input/friction_check.h"
#include "io/input/limits.h"
#include "io/input/parameters/parameters.h"
#include "io/input/text/numbers.h"

#include <algorithm>
#include <charconv>

namespace msxfem::input
{
  namespace
  {
    /// The parts between semicolons, and between commas outside parentheses.
    std::vector<std::string_view> definitions_in(const std::string_view text)
    {
      std::vector<std::string_view> parts;
      int depth = 0;
      for (std::size_t i = 0, start = 0; i <= text.size(); ++i)
        if (i == text.size() || text[i] == ';' || (text[i] == ',' && depth <= 0))
        {
          if (const std::string_view part = trim(text.substr(start, i - start)); !part.empty())
            parts.push_back(part);
          start = i + 1;
          depth = 0;
        }
        else
          depth += int(text[i] == '(') - int(text[i] == ')');
      return parts;
    }

    /// p and g are free to take while the case does not set up their fields.
    void refuse_taken_name(const std::string &name, const std::string &place,
                           const MaterialKeys &material)
    {
      const auto grid = material.grids.find(name);
      std::string meaning;
      if (name == "p")
        meaning = material.property.file.empty() ? "" : "the grid of Material/Property file";
      else if (name == "g")
        meaning = material.seed == MaterialKeys().seed && material.correlation_length.empty()
                      ? ""
                      : "the field of Material/Random field";
      else if (grid != material.grids.end() && !grid->second.file.empty())
        meaning = "a grid";
      else if (is_reserved_word(name))
        meaning = "a function, or one of x, y, z, t, pi and free";
      if (!meaning.empty())
        refuse(place, in_quotes(name) + " already names " + meaning +
                          ", and letter case does not matter. Choose another name.");
    }

    /// Reads back as the same number, and binds as one.
    std::string as_operand(const double value)
    {
      std::array<char, 32> digits = {};
      const std::string text(
          digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr);
      return text[0] == '-' ? "(" + text + ")" : " " + text + " ";
    }
  } // namespace

  void ConstantList::add(const Assignment &assignment)
  {
    const std::string place = assignment.place + ", " + constants_key;
    const std::string source = assignment.place.substr(0, assignment.place.rfind(", line "));
    for (const std::string_view part : definitions_in(assignment.value))
    {
      const std::size_t equals = std::min(part.find('='), part.size());
      const std::string name = lower_case(trim(part.substr(0, equals)));
      if (equals + 1 >= part.size())
        refuse(place, in_quotes(part) + " is not a name with a value. Write a list such as "
                                        "rho = 2500, sv = rho * 9.81 * 2000, with decimal points.");
      if (name.empty() || !is_letter(name[0]) ||
          name.find_first_not_of("abcdefghijklmnopqrstuvwxyz_0123456789") != std::string::npos)
        refuse(place, in_quotes(name) + " cannot name a constant. Write a letter, and then "
                                        "letters, digits and underscores.");
      Definition definition = {name,
                               {std::string(trim(part.substr(equals + 1))),
                                std::string(place).append(", ").append(name)},
                               source};
      const auto known = std::find_if(definitions.begin(), definitions.end(),
                                      [&](const Definition &other) { return other.name == name; });
      if (known == definitions.end())
        definitions.push_back(std::move(definition));
      else if (known->source == source)
        refuse(place, in_quotes(name) + " is defined twice, and letter case does not matter. "
                                        "Rename or remove one.");
      else
        *known = std::move(definition);
      if (definitions.size() > limits::constants)
        refuse(place, "there are over " + to_text(limits::constants) + " constants. Use fewer.");
    }
  }

  std::string ConstantList::text() const
  {
    std::string list;
    for (const Definition &definition : definitions)
      list += (list.empty() ? "" : ", ") + definition.name + " = " + definition.formula.text;
    return list;
  }

  void ConstantList::define(const MaterialKeys &material, Variables &variables,
                            Warnings &warnings) const
  {
    // Only the names of the grids matter here, and those may be read later.
    Variables trial = variables;
    trial.t = 1;
    for (const auto &[name, grid] : material.grids)
      if (!grid.file.empty() && can_name_a_variable(name))
        trial.grids.try_emplace(name);

    for (const auto &[name, formula, source] : definitions)
    {
      refuse_taken_name(name, formula.place, material);
      trial.used = std::make_shared<UsedVariables>();
      const Expression value(formula, trial);
      if (trial.used->g && std::any_of(definitions.begin(), definitions.end(),
                                       [](const Definition &other) { return other.name == "g"; }))
        refuse(formula.place, "g is used before it is defined. Move its definition ahead.");
      const std::string whole = with_constants(formula, trial);
      warn_of_degrees_in_tangent({whole, formula.place}, warnings);
      trial.constants[name] = {value.is_constant() && !trial.used->t ? as_operand(value({}))
                                                                     : "(" + whole + ")",
                               trial.used->constants};
    }
    variables.constants = trial.constants;
  }

  void ConstantList::warn_of_unused(const UsedVariables &used, Warnings &warnings) const
  {
    for (const Definition &definition : definitions)
      if (used.constants.count(definition.name) == 0)
        warnings.push_back(definition.formula.place +
                           ": has no effect while no expression uses it.");
  }
} // namespace msxfem::input
