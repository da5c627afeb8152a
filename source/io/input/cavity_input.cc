#include "io/input/cavity_input.h"

#include "geometry/network_geometry.h"
#include "io/input/fields/to_field.h"
#include "io/input/fractures/fracture_input.h"
#include "io/input/fractures/outlines.h"
#include "io/input/limits.h"
#include "io/input/parameters/key_table.h"
#include "io/input/text/numbers.h"

#include <msxfem/geometry/cavity.h>

#include <map>

namespace msxfem::input
{
  using namespace dealii;

  namespace
  {
    constexpr std::size_t max_polygons = 5'000'000;

    /// Calls `make(numbers)` for each item, whose last number is a radius.
    template <int dim, typename Make>
    void add_round(const Entry &entry, const std::string &word, const std::size_t count,
                   const std::string &form, const Make &make, std::vector<Cavity<dim>> &cavities)
    {
      std::size_t n_polygons = 0;
      for (const Entry &item : entry.items(word))
      {
        if (item.empty())
          continue;
        const std::vector<double> numbers = item.numbers(count, form);
        if (numbers.back() <= 0)
          refuse(item.place, "the radius is " + to_text(numbers.back()) + ". Make it above 0.");
        if (std::any_of(numbers.begin(), numbers.end(),
                        [](const double number) { return std::abs(number) > limits::coordinate; }))
          refuse(item.place, "a number is above " + to_text(limits::coordinate) + ". Correct it.");
        if (count == 7 && std::equal(&numbers[0], &numbers[3], &numbers[3]))
          refuse(item.place, "the two ends of the axis are the same point. Move one.");
        cavities.emplace_back(make(numbers)).place = item.place;
        if ((n_polygons += cavities.back().polygons.size()) > max_polygons)
          refuse(item.place, "the walls up to here need over " + to_text(max_polygons) +
                                 " facets. Use fewer cavities, or fewer Mesh/Cells.");
      }
    }

    void add_round_shapes(const CavityKeys &keys, const double size,
                          std::vector<Cavity<2>> &cavities)
    {
      for (const Entry *entry : {&keys.spheres, &keys.cylinders})
        if (!entry->empty())
          refuse(entry->place, "this key needs Dimension = 3. In 2D, use Circles.");
      add_round(
          keys.circles, "circle", 3, "x, y of the centre, and the radius",
          [&](const std::vector<double> &n) {
            return circle({n[0], n[1]}, n[2], size);
          },
          cavities);
    }

    void add_round_shapes(const CavityKeys &keys, const double size,
                          std::vector<Cavity<3>> &cavities)
    {
      if (!keys.circles.empty())
        refuse(keys.circles.place, "circles need Dimension = 2. In 3D, use Spheres or Cylinders.");
      add_round(
          keys.spheres, "sphere", 4, "x, y, z of the centre, and the radius",
          [&](const std::vector<double> &n) {
            return sphere({n[0], n[1], n[2]}, n[3], size);
          },
          cavities);
      add_round(
          keys.cylinders, "cylinder", 7, "x, y, z of each end of the axis, and the radius",
          [&](const std::vector<double> &n) {
            return cylinder({n[0], n[1], n[2]}, {n[3], n[4], n[5]}, n[6], size);
          },
          cavities);
    }

    FractureRecords read_coordinates(const Entry &entry, const std::size_t dim)
    {
      FractureRecords given;
      for (const Entry &item : entry.items(dim == 2 ? "outline" : "polygon"))
      {
        if (item.empty())
          continue;
        std::vector<double> numbers = item.numbers();
        if (numbers.size() % dim != 0 || numbers.size() < 3 * dim)
          refuse(item.place, to_text(numbers.size()) + " numbers, but a cavity needs " +
                                 (dim == 2 ? "x, y for each point of a closed outline"
                                           : "x, y, z for each corner of its polygons") +
                                 ", and three or more of those.");
        given.add({std::move(numbers), false, "", item.place}, dim);
      }
      return given;
    }

    /// In 3D the polygons that have one pressure make one cavity, which may have several parts.
    template <int dim>
    void add_records(const FractureRecords &given, const std::string &place,
                     std::vector<Cavity<dim>> &cavities)
    {
      std::vector<Fracture<dim>> parts = to_fractures<dim>(given);
      check_shapes(parts);
      std::map<std::optional<double>, std::size_t> numbers;
      for (Fracture<dim> &part : parts)
      {
        if (dim == 2 || numbers.emplace(part.pressure, cavities.size()).second)
          cavities.push_back({{}, dim == 2 ? part.place : place, part.pressure});
        (dim == 2 ? cavities.back() : cavities[numbers[part.pressure]])
            .polygons.push_back(std::move(part.points));
      }
    }
  } // namespace

  void declare_cavities(KeyTable &table, CavityKeys &keys)
  {
    table.section("Cavities", "Tunnels, boreholes and caverns. See [Cavities](cavities.md).");
    table.add("Circles", keys.circles, "x, y, r; ...", "In 2D: the centre and the radius of each.");
    table.add("Spheres", keys.spheres, "x, y, z, r; ...",
              "In 3D: the centre and the radius of each.");
    table.add("Cylinders", keys.cylinders, "x, y, z, x, y, z, r; ...",
              "In 3D: the two ends of the axis and the radius of each.");
    table.add("Coordinates", keys.coordinates, "points; ...",
              "Outlines in 2D, whose last point joins the first. In 3D, polygons that make closed "
              "surfaces.");
    table.add_path("File", keys.file, "The same from a file, in any format of `Fractures/File`.");
    table.add("Layer", keys.layer, "name", "The layer of `File`, if it has several.");
    table.add(
        "Pressure", keys.pressure, "expression",
        "The total pressure on the walls (Pa). Empty is 0, or the file's column of this name.");
    table.add("Pressure column", keys.pressure_column, "name",
              "The column of `File` with each cavity's own pressure.");
    table.add("Excavation step", keys.excavation_step, 1, 1'000'000,
              "The load step in which the walls lose the initial stress and get their pressure.");
    table.add("Release", keys.release, "expression",
              "The share of that change which has happened, from 0 to 1, as in `t` for a gradual "
              "excavation. Empty is 1.");
  }

  template <int dim>
  std::vector<Cavity<dim>> read_cavities(const CavityKeys &keys, const double cell_size,
                                         ReferenceSystem &system, Warnings &warnings)
  {
    std::vector<Cavity<dim>> cavities;
    add_round_shapes(keys, cell_size, cavities);
    add_records(read_coordinates(keys.coordinates, dim), keys.coordinates.place, cavities);
    if (keys.file.empty())
      warn_if_set({&keys.layer, &keys.pressure_column}, "Cavities/File", warnings);
    else
    {
      RecordRequest request{dim, keys.layer.text, {}};
      if (keys.pressure.empty() || !keys.pressure_column.empty())
        request.columns[0] = keys.pressure_column.text;
      const FractureRecords given = read_outlines(keys.file.text, request, "Cavities", warnings);
      system = given.system;
      add_records(given, keys.file.text, cavities);
    }
    if (cavities.empty())
      warn_if_set({&keys.pressure, &keys.release}, "cavities", warnings);
    if (cavities.empty() && keys.excavation_step > 1)
      warnings.emplace_back("Cavities/Excavation step: has no effect without cavities.");
    return cavities;
  }

  template <int dim>
  void read_wall_loads(const CavityKeys &keys, const Variables &variables,
                       const unsigned int n_steps, Loads<dim> &loads, Warnings &warnings)
  {
    loads.cavity_pressure = to_field<dim>(Expression(keys.pressure, variables));
    if (keys.excavation_step == 1 && keys.release.empty())
      return;

    if (keys.excavation_step > n_steps)
      refuse("Cavities/Excavation step",
             "there is no load step " + to_text(keys.excavation_step) + ". Raise Loads/Steps.");
    if (!loads.initial_stress)
      warnings.push_back((keys.release.empty() ? "Cavities/Excavation step" : keys.release.place) +
                         ": without Loads/Initial stress or Total stress nothing holds the walls "
                         "before the excavation, so the "
                         "cavities deform from the first step.");
    variables.used->t = variables.used->t || keys.excavation_step > 1;
    const Expression release(keys.release.empty() ? Entry{"1", ""} : keys.release, variables,
                             {0, 1, "from 0 to 1"});
    const bool has_begun = variables.t.value_or(1) * n_steps > keys.excavation_step - 0.5;
    loads.wall_support = [release, has_begun](const Point<dim> &point)
    { return has_begun ? 1 - release(position_of(point)) : 1; };
    loads.wall_support = surveyed(loads.wall_support, {release});
  }

#define INSTANTIATE(dim)                                                                           \
  template std::vector<Cavity<dim>> read_cavities(const CavityKeys &, double, ReferenceSystem &,   \
                                                  Warnings &);                                     \
  template void read_wall_loads(const CavityKeys &, const Variables &, unsigned int, Loads<dim> &, \
                                Warnings &);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem::input
