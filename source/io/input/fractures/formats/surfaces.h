#pragma once

#include "io/input/fractures/formats/word_lines.h"
#include "io/input/fractures/fracture_records.h"

#include <functional>
#include <set>

namespace msxfem::input
{
  /// Collects the facets that a reader finds, each as a record with the name of its surface.
  class Surfaces
  {
  public:
    /// The value in a column, if the facet has one.
    using Values = std::function<std::optional<double>(std::size_t column)>;

    Surfaces(const std::string &file, const RecordRequest &request, Warnings &warnings);

    /// Starts a surface, which without a name takes the file's. It belongs to the layer of its name
    /// unless another is given. Returns whether that layer is read.
    bool begin(std::string_view name, std::string_view layer = {});

    /// Names the values of the facets to come.
    void set_columns(const std::vector<std::string> &names);

    /// A polygon that is meant to be planar.
    void add_polygon(const std::vector<Corner> &corners, const std::string &place,
                     const Values &values = {});

    /// A face of a mesh. It is split into triangles if it is warped.
    void add_face(const std::vector<Corner> &corners, const std::string &place,
                  const Values &values = {});

    /// Says each thing about the file once.
    void warn(const std::string &problem);

    std::string decoded(const std::string &bytes);

    /// Refuses a file without facets, and a layer or column that it does not have.
    FractureRecords finish(const std::string &format);

    const std::string &file;
    const RecordRequest &request;

  private:
    Warnings &warnings;
    std::string file_name;
    std::string name;
    std::string layer;
    std::set<std::string> layers;
    std::optional<AttributeColumns> columns;
    FractureRecords result;
  };
} // namespace msxfem::input
