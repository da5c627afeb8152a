#include "io/input/fractures/fracture_input.h"

#include "geometry/network_geometry.h"
#include "io/input/fractures/formats/formats.h"
#include "io/input/fractures/fracture_table.h"
#include "io/input/friction_check.h"
#include "io/input/gis/gis.h"
#include "io/input/limits.h"
#include "io/input/text/numbers.h"
#include "io/input/text/text_file.h"

#include <msxfem/io/read_fractures.h>

namespace msxfem::input
{
  using namespace dealii;

  namespace
  {
    /// An expression keeps the column of its name from being taken unasked.
    std::optional<std::string> column_request(const Entry &column, const Entry &expression)
    {
      return column.empty() && !expression.empty() ? std::nullopt : std::optional(column.text);
    }

    /// Whether "0,5, 1,5, 2,5, 3,5" is a fracture with decimal commas too.
    bool may_have_decimal_commas(const std::string &text, const std::size_t dim)
    {
      std::size_t n_words = 0;
      for (std::string_view rest = text; !trim(rest).empty(); ++n_words)
      {
        std::string_view word = take_word(rest);
        word.remove_suffix(word.back() == ',' ? 1 : 0);
        if (!to_number(word, ','))
          return false;
      }
      const std::size_t n_numbers = split(text, ',').size();
      return n_numbers > n_words && n_words >= dim * dim && n_words % dim == 0;
    }

    void add_inline(FractureRecords &given, const FractureKeys &keys, const int dim,
                    Warnings &warnings)
    {
      for (const Entry &item : keys.coordinates.items("fracture"))
        if (!item.empty())
        {
          given.add({item.numbers(), false, "", item.place}, dim);
          if (may_have_decimal_commas(item.text, dim))
            warnings.push_back(item.place + ": every comma is read as a separator. If some are "
                                            "decimal commas, write decimal points.");
        }
      if (dim == 2 && !keys.discs.empty())
        refuse(keys.discs.place, "discs need Dimension = 3. In 2D, use Coordinates.");
      for (const Entry &item : keys.discs.items("disc"))
        if (!item.empty())
          given.add(
              {item.numbers(7, "x, y, z of the centre, x, y, z of the normal, and the radius"),
               true, "", item.place},
              dim);
    }

    template <int dim>
    Fracture<dim> shape_of(const FractureRecord &record)
    {
      const std::vector<double> &numbers = record.numbers;
      if constexpr (dim == 3)
        if (record.is_disc)
          return disc({numbers[0], numbers[1], numbers[2]},
                      Point<3>(numbers[3], numbers[4], numbers[5]), numbers[6]);
      Fracture<dim> fracture;
      fracture.points.resize(numbers.size() / dim);
      for (std::size_t i = 0; i < numbers.size(); ++i)
        fracture.points[i / dim][i % dim] = numbers[i];
      return fracture;
    }
  } // namespace

  FractureRecords read_fracture_file(const std::string &path, const RecordRequest &request,
                                     Warnings &warnings)
  {
    if (is_gis_database(path))
      return read_gis_database(path, request, warnings);
    const std::string extension = extension_of(path);
    if (extension == ".dbf" || extension == ".shx" || extension == ".prj")
      refuse(path, "this is a companion of a shapefile. Give the file that ends in .shp.");
    if (extension == ".dxf")
      return read_dxf(path, request, warnings);
    if (std::optional<FractureRecords> records = read_other_format(path, request, warnings))
      return std::move(*records);
    const std::string text = read_text(path, limits::fracture_file_bytes, warnings);
    if (extension == ".geojson" || extension == ".json" || starts_with(trim(text), "{"))
      return parse_geojson(text, path, request, warnings);
    if (!request.layer.empty())
      warnings.push_back(request.section + "/Layer: has no effect, since " + path + " is a table.");
    FractureRecords records = parse_fracture_table(text, path, request, warnings);
    records.system = system_of_table(path, records.system, warnings);
    return records;
  }

  ReferenceSystem system_of_table(const std::string &path, const ReferenceSystem &of_header,
                                  Warnings &warnings)
  {
    // A shapefile of the same name owns the .prj, and may be in another system.
    const ReferenceSystem beside =
        find_companion(path, ".shp") ? ReferenceSystem{path} : read_prj(path, warnings);
    return of_header.file.empty() || beside.unit == ReferenceSystem::Unit::length ? beside
                                                                                  : of_header;
  }

  FractureRecords read_records(const FractureKeys &keys, const int dim, Warnings &warnings)
  {
    FractureRecords given;
    RecordRequest request{dim, keys.layer.text};
    request.reports_idle_columns = true;
    for (std::size_t i = 0; i < n_attributes; ++i)
      if (keys.contact || !needs_contact(i))
        request.columns[i] = column_request(keys.columns[i], keys.values[i]);
    if (!keys.file.empty())
      given = read_fracture_file(keys.file.text, request, warnings);
    else
    {
      warn_if_set({&keys.layer}, "Fractures/File", warnings);
      for (const Entry &column : keys.columns)
        warn_if_set({&column}, "Fractures/File", warnings);
    }
    warn_of_friction_angles(given, warnings);
    add_inline(given, keys, dim, warnings);
    return given;
  }

  template <int dim>
  std::vector<Fracture<dim>> to_fractures(const FractureRecords &given)
  {
    std::vector<Fracture<dim>> fractures;
    fractures.reserve(given.records.size());
    for (const FractureRecord &record : given.records)
    {
      fractures.push_back({shape_of<dim>(record).points, record.name, record.place});
      for (std::size_t i = 0; i < n_attributes; ++i)
        own_value(fractures.back(), i) = record.attributes[i];
    }
    return fractures;
  }

  template std::vector<Fracture<2>> to_fractures(const FractureRecords &);
  template std::vector<Fracture<3>> to_fractures(const FractureRecords &);
} // namespace msxfem::input

namespace msxfem
{
  namespace
  {
    template <int dim>
    std::vector<Fracture<dim>> read_checked(const std::string &path,
                                            const input::RecordRequest &request,
                                            input::Warnings *const warnings)
    {
      input::Warnings ignored;
      input::Warnings &all = warnings ? *warnings : ignored;
      const input::FractureRecords given = input::read_fracture_file(path, request, all);
      input::warn_of_friction_angles(given, all);
      input::check_lengths(given.system, given.extent(dim), false, all);
      std::vector<Fracture<dim>> fractures = input::to_fractures<dim>(given);
      check_shapes(fractures);
      return fractures;
    }
  } // namespace

  template <int dim>
  std::vector<Fracture<dim>> read_fractures(const std::string &path,
                                            std::vector<std::string> *const warnings)
  {
    return read_checked<dim>(path, {dim}, warnings);
  }

  template <int dim>
  std::vector<Fracture<dim>> read_fractures_with_friction(const std::string &path,
                                                          std::vector<std::string> *const warnings)
  {
    input::RecordRequest request{dim};
    request.columns.fill("");
    return read_checked<dim>(path, request, warnings);
  }

#define INSTANTIATE(dim)                                                                           \
  template std::vector<Fracture<dim>> read_fractures(const std::string &,                          \
                                                     std::vector<std::string> *);                  \
  template std::vector<Fracture<dim>> read_fractures_with_friction(const std::string &,            \
                                                                   std::vector<std::string> *);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
