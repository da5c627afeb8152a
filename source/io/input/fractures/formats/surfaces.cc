#include "io/input/fractures/formats/surfaces.h"

#include "io/input/fractures/formats/warped_face.h"
#include "io/input/text/text_file.h"

#include <algorithm>
#include <filesystem>

namespace msxfem::input
{
  Surfaces::Surfaces(const std::string &file, const RecordRequest &request, Warnings &warnings)
      : file(file), request(request), warnings(warnings),
        file_name(as_utf8(std::filesystem::path(file).stem().string())), name(file_name),
        layer(file_name)
  {
  }

  bool Surfaces::begin(const std::string_view new_name, const std::string_view new_layer)
  {
    name = new_name.empty() ? file_name : new_name;
    layer = new_layer.empty() ? name : new_layer;
    return request.layer.empty() || layer == request.layer;
  }

  void Surfaces::set_columns(const std::vector<std::string> &names)
  {
    columns.reset();
    if (names.empty())
      return;
    Warnings found;
    columns = find_attribute_columns(names, request, file, found);
    for (std::string &warning : found)
      if (std::find(warnings.begin(), warnings.end(), warning) == warnings.end())
        warnings.push_back(std::move(warning));
  }

  void Surfaces::add_polygon(const std::vector<Corner> &corners, const std::string &place,
                             const Values &values)
  {
    layers.insert(layer);
    if (!request.layer.empty() && layer != request.layer)
      return;
    if (corners.size() < 3)
      refuse(place, "a polygon needs three corners, and this has " +
                        std::to_string(corners.size()) + ". Correct or remove it.");
    FractureRecord record;
    record.name = name;
    record.place = place;
    for (const Corner &corner : corners)
      record.numbers.insert(record.numbers.end(), corner.begin(), corner.end());
    for (std::size_t i = 0; i < n_attributes; ++i)
      if (columns && (*columns)[i])
        record.attributes[i] = values(*(*columns)[i]);
      else if (!request.columns[i].value_or("").empty())
        refuse(file, "there is no column " + in_quotes(*request.columns[i]) + ", since " +
                         in_quotes(name) + " has no properties. Give the value as an expression.");
    result.add(std::move(record), 3);
  }

  void Surfaces::add_face(const std::vector<Corner> &corners, const std::string &place,
                          const Values &values)
  {
    for (const std::vector<Corner> &part : planar_parts(corners, place))
      add_polygon(part, place, values);
  }

  void Surfaces::warn(const std::string &problem)
  {
    const std::string warning = file + ": " + problem;
    if (std::find(warnings.begin(), warnings.end(), warning) == warnings.end())
      warnings.push_back(warning);
  }

  std::string Surfaces::decoded(const std::string &bytes)
  {
    return decode(bytes, file, warnings);
  }

  FractureRecords Surfaces::finish(const std::string &format)
  {
    if (layers.empty())
      refuse(file, "this is read as " + format +
                       ", but holds no polygon or triangle. Export the surfaces with their faces.");
    if (result.records.empty())
      refuse(file, "there is no surface or set " + in_quotes(request.layer) + ". Set " +
                       request.section + "/Layer to one of " +
                       listed({layers.begin(), layers.end()}) + ", or leave it empty for all.");
    return std::move(result);
  }
} // namespace msxfem::input
