// A libFuzzer harness for the readers, which scripts/fuzz builds and runs. The variable
// MSXFEM_FUZZ chooses the reader. A reader may refuse its input, but what it accepts must be sound.

#include "io/input/fields/expression.h"
#include "io/input/fields/grid_text.h"
#include "io/input/fractures/formats/formats.h"
#include "io/input/fractures/fracture_table.h"
#include "io/input/fractures/profile_table.h"
#include "io/input/gis/dxf_drawing.h"
#include "io/input/parameters/parameter_text.h"
#include "io/input/system/matrix_market.h"
#include "io/input/text/text_file.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <sstream>

using namespace msxfem::input;

namespace
{
  void require(const bool holds)
  {
    if (!holds)
      std::abort();
  }

  bool are_finite(const std::vector<double> &values)
  {
    return std::all_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); });
  }

  template <typename Function>
  void allowing_refusal(const Function &read)
  {
    try
    {
      read();
    }
    catch (const msxfem::InputError &error)
    {
      require(contains(error.what(), ": "));
    }
  }

  void read_parameters(const std::string &text, Warnings &warnings)
  {
    static const std::vector<std::string> keys = {
        "Dimension", "Mesh/Cells", "Material/Young modulus", "Boundary/West/Traction"};
    allowing_refusal([&] { parse_override(text, keys); });
    const TextSource source = [&](const std::string &) { return text; };
    for (const Assignment &assignment : parse_parameter_file("case.prm", source, keys, warnings))
    {
      require(std::count(keys.begin(), keys.end(), assignment.key) == 1);
      for (const Entry &item : Entry{assignment.value, assignment.place}.items("item"))
      {
        allowing_refusal([&] { require(are_finite(item.numbers())); });
        allowing_refusal([&] { require(are_finite(item.counts())); });
      }
    }
  }

  void read_expression(const std::string &text, Warnings &)
  {
    const auto first = [](const Position &position) { return position[0]; };
    require(std::isfinite(Expression({text, "key"}, {3, first, first})({1, 2, 3})));
  }

  void require_sound(const FractureRecords &fractures, const std::size_t dim)
  {
    for (const FractureRecord &record : fractures.records)
    {
      const std::size_t count = record.numbers.size();
      require(record.is_disc ? count == 7 : count % dim == 0 && count >= dim * dim);
      require(are_finite(record.numbers) && as_utf8(record.name) == record.name);
    }
  }

  template <int dim>
  void read_fractures(const std::string &text, Warnings &warnings)
  {
    require_sound(parse_fracture_table(text, "map.csv", {dim}, warnings), dim);
  }

  /// These take the bytes as they are, since a file may be binary.
  void read_surfaces(const std::string &bytes, const std::string &file, Warnings &warnings)
  {
    if (const auto fractures = parse_other_format(bytes, file, {3}, warnings))
    {
      require(!fractures->records.empty());
      require_sound(*fractures, 3);
    }
  }

  void read_grid(const std::string &text, Warnings &warnings)
  {
    for (const GridRequest &request : {GridRequest{{3, 2}, ""}, GridRequest{{}, "PORO"}})
      allowing_refusal(
          [&]
          {
            const PropertyGrid grid = parse_grid(text, "grid.txt", request, warnings);
            require(grid.values.size() == grid.n_cells[0] * grid.n_cells[1] * grid.n_cells[2]);
            require(grid.format == PropertyGrid::Format::raster || are_finite(grid.values));
          });
  }

  void read_profile(const std::string &text, Warnings &warnings)
  {
    if (const auto profile = parse_profile(parse_table(text, "ground.csv"), {0, 0, 3, 2}, warnings))
      require(!profile->distances.empty() && profile->distances.size() == profile->heights.size());
  }

  void read_drawing(const std::string &text, Warnings &)
  {
    require(scan_drawing(text, "map.dxf").line_in_file(1) >= 1);
  }

  void read_matrix(const std::string &text, Warnings &warnings)
  {
    std::istringstream in(text);
    MatrixFile file(in, "K.mtx", warnings);
    file.read_entries(
        [&](const long long i, const long long j, const double value) {
          require(i >= 0 && i < file.n_rows && j >= 0 && j < file.n_columns &&
                  std::isfinite(value));
        });
  }
} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  static const std::map<std::string, void (*)(const std::string &, Warnings &)> readers = {
      {"parameters", read_parameters},
      {"expressions", read_expression},
      {"traces", read_fractures<2>},
      {"polygons", read_fractures<3>},
      {"grids", read_grid},
      {"profiles", read_profile},
      {"drawings", read_drawing},
      {"matrices", read_matrix}};
  static const std::map<std::string, std::string> surface_files = {{"fracman", "a.fab"},
                                                                   {"dfnworks", "a.dat"},
                                                                   {"gocad", "a.ts"},
                                                                   {"stl", "a.stl"},
                                                                   {"obj", "a.obj"}};
  const char *const variable = std::getenv("MSXFEM_FUZZ");
  const std::string name = variable ? variable : "traces";
  const std::string bytes(data, data + size);
  Warnings warnings;
  if (const auto file = surface_files.find(name); file != surface_files.end())
    allowing_refusal([&] { read_surfaces(bytes, file->second, warnings); });
  else
    allowing_refusal([&] { readers.at(name)(decode(bytes, "file", warnings), warnings); });
  return 0;
}
