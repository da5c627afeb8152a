#include "io/input/fractures/point_rows.h"

#include "io/input/text/numbers.h"

#include <set>

namespace msxfem::input
{
  namespace
  {
    /// The first row of each fracture, and then the number of rows.
    using Starts = std::vector<std::size_t>;

    /// Also starts a fracture at each row for which `is_start(row, first row so far)` holds.
    template <typename Predicate>
    Starts refined(const Starts &starts, const Predicate &is_start)
    {
      Starts result;
      for (std::size_t k = 0; k + 1 < starts.size(); ++k)
        for (std::size_t i = starts[k]; i < starts[k + 1]; ++i)
          if (i == starts[k] || is_start(i, result.back()))
            result.push_back(i);
      result.push_back(starts.back());
      return result;
    }

    /// Rows with one value in the column must follow each other within each fracture of `starts`.
    Starts split_by(const Starts &starts, const Table &table, const std::size_t column,
                    const std::string &what)
    {
      Starts result;
      for (std::size_t k = 0; k + 1 < starts.size(); ++k)
      {
        std::set<std::string_view> seen;
        for (std::size_t i = starts[k]; i < starts[k + 1]; ++i)
          if (const std::string_view name = table.rows[i].cell(column);
              i == starts[k] || name != table.rows[i - 1].cell(column))
          {
            if (!seen.insert(name).second || (name.empty() && what == "identifier"))
              refuse(table.place(table.rows[i]),
                     "the " + what +
                         " is missing, or belongs to an earlier fracture. Give each point its "
                         "fracture's, and keep a fracture's rows together.");
            result.push_back(i);
          }
      }
      result.push_back(starts.back());
      return result;
    }

    bool all_have(const Starts &starts, const std::size_t n_points)
    {
      for (std::size_t k = 0; k + 1 < starts.size(); ++k)
        if (starts[k + 1] - starts[k] < n_points)
          return false;
      return true;
    }

    /// Splits where the count of the points starts again, and warns if they are out of its order.
    Starts split_by_count(const Starts &starts, const Table &table, const std::size_t column,
                          const std::size_t dim, Warnings &warnings)
    {
      const auto count = [&](const std::size_t i)
      { return to_number(table.rows[i].cell(column), table.decimal_mark).value_or(0); };
      std::optional<std::size_t> disorder;
      const auto starts_again = [&](const std::size_t i, const std::size_t first)
      {
        if (count(i) == count(first) && count(i - 1) > count(first))
          return true;
        if (!disorder && i > first + 1 &&
            (count(i) - count(i - 1)) * (count(i - 1) - count(i - 2)) < 0)
          disorder = i;
        return false;
      };
      const Starts parts = refined(starts, starts_again);
      if (disorder)
        warnings.push_back(table.place(table.rows[*disorder]) +
                           ": the points are joined in the order of the rows, which is not that of "
                           "column " +
                           std::to_string(column + 1) + ". If that is their order, sort by it.");

      // A closed outline may repeat its first point with its number.
      return all_have(parts, dim) ? parts : starts;
    }

    /// A blank row within one identifier may be a stray one, and is if it leaves too few points.
    Starts split_at_gaps(const Starts &starts, const Table &table, const std::size_t dim,
                         Warnings &warnings)
    {
      Starts result;
      std::optional<std::size_t> first_gap;
      for (std::size_t k = 0; k + 1 < starts.size(); ++k)
      {
        Starts parts = refined({starts[k], starts[k + 1]}, [&](const std::size_t i, std::size_t)
                               { return table.rows[i].follows_gap; });
        const bool is_double_spaced = parts.size() - 1 == starts[k + 1] - starts[k];
        if (parts.size() > 2 && !is_double_spaced && !first_gap)
          first_gap = parts[1];
        if (!all_have(parts, dim))
          parts = {starts[k], starts[k + 1]};
        result.insert(result.end(), parts.begin(), parts.end() - 1);
      }
      result.push_back(starts.back());
      if (first_gap)
        warnings.push_back(table.place(table.rows[*first_gap]) +
                           ": a blank row divides the points of one identifier. Such rows are "
                           "taken to separate fractures, where each part has enough points. "
                           "Remove them, or give the parts their own identifiers.");
      return result;
    }
  } // namespace

  std::vector<std::size_t> find_fracture_starts(const Table &table, const Columns &columns,
                                                const std::size_t dim, const bool may_be_one,
                                                Warnings &warnings)
  {
    Starts whole = {0, table.rows.size()};
    Starts starts =
        columns.identifier ? split_by(whole, table, *columns.identifier, "identifier") : whole;
    const auto part = columns.find({"part", "partid", "partno", "partnr", "partnum", "partnumber",
                                    "partindex", "vertexpart", "piece", "ring"});
    if (part)
      starts = split_by(starts, table, *part, "part");

    // Such a column may also number each straight piece of one polyline.
    if (const auto segment = columns.find({"segment", "segmentid", "segmentno", "seg", "segid",
                                           "branch", "strand", "subid", "line", "linestring"}))
    {
      const Starts parts =
          refined(starts, [&](const std::size_t i, const std::size_t first)
                  { return table.rows[i].cell(*segment) != table.rows[first].cell(*segment); });
      if (parts != starts && all_have(parts, dim))
      {
        starts = parts;
        warnings.push_back(
            table.file + ": the column " + in_quotes(columns.names[*segment]) +
            " is taken to separate fractures. Name it \"part\" if it does, and remove it if not.");
      }
    }
    if (const auto count = columns.find({"order", "seq", "sequence", "vertex", "vertexindex",
                                         "vertexid", "vertexno", "vertexorder", "pointorder",
                                         "point", "pointno", "pointindex"}))
      starts = split_by_count(starts, table, *count, dim, warnings);
    if (columns.identifier || starts != whole || part)
      return split_at_gaps(starts, table, dim, warnings);

    starts =
        refined(whole, [&](const std::size_t i, std::size_t) { return table.rows[i].follows_gap; });
    if (may_be_one && (starts == whole || starts.size() == table.rows.size() + 1))
      return whole;
    if (starts == whole || starts.size() == table.rows.size() + 1)
      refuse(table.place(table.rows[0]),
             "each row has one point, and nothing tells the fractures apart. Add a column \"id\" "
             "or blank rows between them, or write one fracture a row" +
                 std::string(dim == 2 ? ", by its ends or with the columns azimuth and length."
                                      : ", by its corners or as a disc with a column radius."));
    return starts;
  }
} // namespace msxfem::input
