#include "io/input/fields/named_grids.h"

namespace msxfem::input
{
  namespace
  {
    /// The readers name the keys of the grid p.
    std::string with_keys_of(const std::string &name, std::string message)
    {
      const std::string key = "Material/Property ";
      for (std::size_t at = message.find(key); at != std::string::npos; at = message.find(key, at))
        message.replace(at, key.size(), "Material/Grid " + name + "/Property ");
      return message;
    }
  } // namespace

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
      Warnings own;
      try
      {
        if (Property property = read_property(grid, box, own, outside); property.value)
          grids.emplace(name, std::move(property));
      }
      catch (const InputError &error)
      {
        throw InputError(with_keys_of(name, error.what()));
      }
      for (const std::string &warning : own)
        warnings.push_back(with_keys_of(name, warning));
    }
    return grids;
  }
} // namespace msxfem::input
