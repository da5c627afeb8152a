#include "io/input/fields/named_grids.h"

namespace msxfem::input
{
  std::map<std::string, Property> read_named_grids(const MaterialKeys &keys, const Box &box,
                                                   const Variables &variables, Warnings &warnings)
  {
    std::map<std::string, Property> grids;
    for (const auto &[name, grid] : keys.grids)
    {
      if (!grid.file.empty() && !can_name_a_variable(name))
        refuse(grid.file.place,
               in_quotes(name) + " cannot name a grid. Choose a word of letters and underscores, "
                                 "with any digits at its end, that is no function and none of x, "
                                 "y, z, p, g, t, pi, free and NAME.");
      std::optional<double> outside;
      if (!grid.outside_value.empty())
        outside = read_fixed_number(grid.outside_value, variables);
      PropertyKeys own = grid;
      own.section += "/Grid " + name;
      if (Property property = read_property(own, box, warnings, outside); property.value)
        grids.emplace(name, std::move(property));
    }
    return grids;
  }
} // namespace msxfem::input
