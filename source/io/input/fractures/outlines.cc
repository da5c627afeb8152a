#include "io/input/fractures/outlines.h"

#include "io/input/fractures/fracture_input.h"

#include <msxfem/base/input_error.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace msxfem::input
{
  namespace
  {
    /// Joins open lines whose ends lie within a millionth of the drawing's size.
    class LineJoiner
    {
    public:
      explicit LineJoiner(FractureRecords &given) : lines(given.records), is_taken(lines.size())
      {
        const Extent extent = given.extent(2);
        tolerance = 1e-6 * std::hypot(extent[2] - extent[0], extent[3] - extent[1]);
        for (std::size_t i = 0; i < lines.size(); ++i)
          for (const bool is_last : {false, true})
            if (!is_closed(lines[i].numbers))
              ends.emplace(key(end_of(lines[i].numbers, is_last)), std::pair(i, is_last));
      }

      std::vector<FractureRecord> joined()
      {
        std::vector<FractureRecord> result;
        for (std::size_t i = 0; i < lines.size(); ++i)
        {
          if (is_taken[i])
            continue;
          is_taken[i] = true;
          std::vector<double> &numbers = result.emplace_back(lines[i]).numbers;
          for (int direction = 0; direction < 2; ++direction)
          {
            while (!is_closed(numbers) && extend(numbers))
              continue;
            reverse(numbers);
          }
        }
        return result;
      }

    private:
      using End = std::array<double, 2>;

      /// Along a direction that no drawing is likely to follow.
      static double key(const End &end) { return 0.6 * end[0] + 0.7937 * end[1]; }

      static End end_of(const std::vector<double> &numbers, const bool is_last)
      {
        const std::size_t i = is_last ? numbers.size() - 2 : 0;
        return {numbers[i], numbers[i + 1]};
      }

      static void reverse(std::vector<double> &numbers)
      {
        std::reverse(numbers.begin(), numbers.end());
        for (std::size_t i = 0; i < numbers.size(); i += 2)
          std::swap(numbers[i], numbers[i + 1]);
      }

      bool meet(const End &a, const End &b) const
      {
        return std::hypot(a[0] - b[0], a[1] - b[1]) <= tolerance;
      }

      bool is_closed(const std::vector<double> &numbers) const
      {
        return meet(end_of(numbers, false), end_of(numbers, true));
      }

      bool extend(std::vector<double> &numbers)
      {
        const End last = end_of(numbers, true);
        for (auto end = ends.lower_bound(key(last) - tolerance);
             end != ends.end() && end->first <= key(last) + tolerance; ++end)
          if (const auto [i, is_last] = end->second;
              !is_taken[i] && meet(last, end_of(lines[i].numbers, is_last)))
          {
            is_taken[i] = true;
            if (is_last)
              reverse(lines[i].numbers);
            numbers.insert(numbers.end(), lines[i].numbers.begin() + 2, lines[i].numbers.end());
            ends.erase(end);
            return true;
          }
        return false;
      }

      std::vector<FractureRecord> &lines;
      std::vector<bool> is_taken;
      double tolerance;
      std::multimap<double, std::pair<std::size_t, bool>> ends;
    };
  } // namespace

  FractureRecords read_outlines(const std::string &path, RecordRequest request,
                                const std::string &section, Warnings &warnings)
  {
    request.takes_areas = true;
    request.section = section;
    FractureRecords given = read_fracture_file(path, request, warnings);
    if (request.dim == 2 && !given.records.empty())
      given.records = LineJoiner(given).joined();
    return given;
  }
} // namespace msxfem::input
