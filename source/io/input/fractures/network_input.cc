#include "io/input/fractures/network_input.h"

#include "geometry/polytope.h"
#include "io/input/friction_check.h"
#include "io/input/text/numbers.h"

#include <msxfem/geometry/random_network.h>

namespace msxfem::input
{
  namespace
  {
    void require_one_for_each_set(const Entry &entry, const std::size_t n_values,
                                  const std::size_t n_sets)
    {
      if (n_values != n_sets)
        refuse(entry.place, std::to_string(n_values) + " values, but another key has " +
                                std::to_string(n_sets) +
                                ". Give one for each set, or one for all.");
    }

    /// One number for each set, or none if the key is empty.
    std::vector<double> per_set(const Entry &entry, const std::size_t n_sets)
    {
      std::vector<double> values;
      for (const Entry &item : entry.items("set"))
        values.push_back(item.numbers(1, "one number for each set and semicolons between")[0]);
      if (values.size() == 1)
        values.resize(n_sets, values[0]);
      if (!values.empty())
        require_one_for_each_set(entry, values.size(), n_sets);
      return values;
    }

    std::vector<FractureSet> read_sets(const NetworkKeys &keys, const int dim)
    {
      for (const Entry *entry : {&keys.orientation, &keys.dip, &keys.dip_direction})
        if (!entry->empty() && (entry == &keys.orientation) != (dim == 2))
          refuse(entry->place, "use Orientation in 2D, and Dip and Dip direction in 3D.");
      const bool has_direction = !keys.orientation.empty() || !keys.dip.empty();
      if (!has_direction &&
          (!keys.dip_direction.empty() || to_number(keys.spread.text).value_or(1) != 0))
        refuse(dim == 2 ? keys.orientation.place : keys.dip.place,
               "a spread or a dip direction needs this key too. Set it.");
      if (keys.min_length.empty())
        refuse(keys.min_length.place, "the random network needs this key. Set it.");

      std::size_t n_sets = 0;
      for (const Entry *entry :
           {&keys.count, &keys.density, &keys.orientation, &keys.dip, &keys.dip_direction,
            &keys.spread, &keys.min_length, &keys.max_length, &keys.exponent})
        n_sets = std::max(n_sets, split(entry->text, ';').size());
      for (const Entry &entry : keys.values)
        n_sets = std::max(n_sets, split(entry.text, ';').size());
      std::vector<FractureSet> sets(n_sets);
      const auto fill = [&](const Entry &entry, const auto member)
      {
        const std::vector<double> values = per_set(entry, n_sets);
        for (std::size_t s = 0; s < values.size(); ++s)
          sets[s].*member = values[s];
      };
      for (const Entry &item : keys.count.items("set"))
        if (item.text != "0")
          item.counts();
      fill(keys.count, &FractureSet::count);
      fill(keys.density, &FractureSet::density);
      fill(keys.orientation, &FractureSet::orientation);
      fill(keys.dip, &FractureSet::dip);
      fill(keys.dip_direction, &FractureSet::dip_direction);
      if (has_direction)
        fill(keys.spread.empty() ? Entry{"0", ""} : keys.spread, &FractureSet::spread);
      fill(keys.min_length, &FractureSet::min_length);
      fill(keys.max_length.empty() ? keys.min_length : keys.max_length, &FractureSet::max_length);
      fill(keys.exponent, &FractureSet::exponent);
      return sets;
    }

    /// As `per_set`, but a set may be left out, as the first is in "; 1e6" and the last in "1e6;".
    std::vector<Entry> items_for_sets(const Entry &entry, const std::size_t n_sets)
    {
      if (!contains(entry.text, ";"))
        return std::vector<Entry>(n_sets, entry);
      std::vector<Entry> items = entry.items("set");
      if (items.size() != n_sets)
        require_one_for_each_set(entry, std::count(entry.text.begin(), entry.text.end(), ';') + 1,
                                 n_sets);
      items.resize(n_sets);
      return items;
    }

    std::vector<AttributeValues> read_values_of_sets(const FractureKeys &keys,
                                                     const std::size_t n_sets,
                                                     const Variables &variables, Warnings &warnings)
    {
      std::vector<AttributeValues> values(n_sets);
      for (std::size_t i = 0; i < n_attributes; ++i)
      {
        const std::vector<Entry> items = items_for_sets(keys.network.values[i], n_sets);
        bool has_warned = false;
        for (std::size_t s = 0; s < n_sets && (keys.contact || !needs_contact(i)); ++s)
          if (!items[s].empty())
          {
            const double value = read_fixed_number(items[s], variables);
            values[s][i] = value;
            check_attributes(values[s], items[s].place);
            if (is_friction(i) && !has_warned)
              has_warned = warn_of_degrees_in_tangent(
                               {with_constants(items[s], variables), items[s].place}, warnings) ||
                           warn_of_friction_angle(value, items[s].place, warnings);
          }
      }
      return values;
    }

    /// The length per area, or area per volume, that a drawn fracture adds to the box.
    template <int dim>
    double density_in_box(const Fracture<dim> &fracture, const Grid<dim> &grid)
    {
      Facet<dim> facet;
      for (const dealii::Point<dim> &point : fracture.points)
        facet.push_back(grid.to_local(point));
      const dealii::Point<dim> sides = grid.to_local(grid.upper);
      double density = measure<dim>(clip<dim>(facet, dealii::Point<dim>(), sides, 0));
      for (int axis = 0; axis < dim; ++axis)
        density /= sides[axis];
      return density;
    }
  } // namespace

  template <int dim>
  void add_random_network(const FractureKeys &keys, const Variables &variables, Case<dim> &target,
                          Warnings &warnings)
  {
    if (!keys.network.is_on())
      return;
    const Grid<dim> &grid = target.grid;
    const std::vector<FractureSet> sets = read_sets(keys.network, dim);
    const std::vector<AttributeValues> values =
        read_values_of_sets(keys, sets.size(), variables, warnings);
    std::vector<Fracture<dim>> drawn =
        random_network(grid.lower, grid.upper, sets, keys.network.seed);
    auto fracture = drawn.begin();
    for (std::size_t s = 0; s < sets.size(); ++s)
    {
      DrawnSet &set = target.drawn_sets.emplace_back();
      set.count = n_fractures_in_set(grid.lower, grid.upper, sets[s]);
      for (const auto end = fracture + set.count; fracture != end; ++fracture)
      {
        set.density += density_in_box(*fracture, grid);
        for (std::size_t i = 0; i < n_attributes; ++i)
          own_value(*fracture, i) = values[s][i];
        target.fractures.push_back(std::move(*fracture));
      }
    }
    Assert(fracture == drawn.end(), dealii::ExcInternalError());
  }

  template void add_random_network(const FractureKeys &, const Variables &, Case<2> &, Warnings &);
  template void add_random_network(const FractureKeys &, const Variables &, Case<3> &, Warnings &);
} // namespace msxfem::input
