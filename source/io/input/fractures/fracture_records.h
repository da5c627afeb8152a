#pragma once

#include "io/input/fractures/attributes.h"
#include "io/input/gis/reference_system.h"
#include "io/input/text/text.h"

#include <array>

/// Fractures as plain numbers, which is what the readers of every format give.
namespace msxfem::input
{
  /// What to take from a file.
  struct RecordRequest
  {
    int dim = 2;
    std::string layer = {};

    /// For each attribute: a column's name, empty for the column named like the attribute if there
    /// is one, or nothing to take no column.
    std::array<std::optional<std::string>, n_attributes> columns = {"", "", ""};

    /// Whether to warn of a column that is named like an attribute that takes none.
    bool reports_idle_columns = false;

    /// Whether in 2D a map's polygon counts, as its outline, and so do points that nothing
    /// parts.
    bool takes_areas = false;

    /// For messages: where the keys stand.
    std::string section = "Fractures";
  };

  struct FractureRecord
  {
    /// The points, one after another. For a disc: its centre, normal and radius.
    std::vector<double> numbers;
    bool is_disc = false;
    std::string name = {};
    std::string place = {};
    AttributeValues attributes = {};
  };

  struct FractureRecords
  {
    std::vector<FractureRecord> records;

    /// The lower and the upper corner, if the file gives a box.
    std::vector<double> box;

    ReferenceSystem system = {};

    /// Of the points, and of the discs' centres.
    Extent extent(int dim) const;

    /// Checks a record, and adds it. Refuses a wrong count of numbers, a value out of its range,
    /// and a disc without size or normal.
    void add(FractureRecord record, int dim);
  };

  using AttributeColumns = std::array<std::optional<std::size_t>, n_attributes>;

  /// Finds the requested attributes among a file's columns.
  AttributeColumns find_attribute_columns(const std::vector<std::string> &names,
                                          const RecordRequest &request, const std::string &file,
                                          Warnings &warnings);

  /// Warns if an attribute's column has another unit than those of the parameters' reference.
  void warn_of_attribute_unit(std::size_t i, const std::string &name, const std::string &unit,
                              const std::string &file, Warnings &warnings);

  /// The column that best names the fractures: "name", "id" and the like.
  std::optional<std::size_t> find_identifier_column(const std::vector<std::string> &names);

  /// A column's canonical name without its unit: "startx" for "Start X (m)".
  std::string column_key(std::string_view name);

  [[noreturn]] void refuse_degrees(const std::string &place);
} // namespace msxfem::input
