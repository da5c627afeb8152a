#include "io/input/fields/components.h"

#include "io/input/text/numbers.h"

#include <algorithm>

namespace msxfem::input
{
  bool are_constant(const Expressions &expressions)
  {
    return std::all_of(expressions.begin(), expressions.end(),
                       std::mem_fn(&Expression::is_constant));
  }

  bool are_zero(const Expressions &expressions)
  {
    return std::all_of(expressions.begin(), expressions.end(), std::mem_fn(&Expression::is_zero));
  }

  bool is_free(const Entry &component)
  {
    return lower_case(component.text) == "free";
  }

  std::vector<Entry> components_of(const Entry &entry, const std::string &names,
                                   const std::string &if_empty)
  {
    const std::vector<std::string_view> labels = split(names, ';');
    std::vector<Entry> components = entry.items("component");
    if (components.empty())
      components.push_back({if_empty, ""});
    if (components.size() == 1 && (is_free(components[0]) || to_number(components[0].text) == 0.))
      components.resize(labels.size(), Entry(components[0]));
    if (components.size() != labels.size() ||
        std::any_of(components.begin(), components.end(), std::mem_fn(&Entry::empty)))
      refuse(entry.place, in_quotes(entry.text) + " does not have " +
                              std::to_string(labels.size()) + " components. Write " + names +
                              ", with semicolons between.");
    for (std::size_t i = 0; i < labels.size(); ++i)
      components[i].place = entry.place + ", component " + std::string(labels[i]);
    return components;
  }

  Expressions expressions_of(const Entry &entry, const std::string &names,
                             const Variables &variables)
  {
    Expressions expressions;
    for (const Entry &component : components_of(entry, names))
      expressions.emplace_back(component, variables);
    return expressions;
  }
} // namespace msxfem::input
