#include "io/input/fields/eclipse.h"
#include "io/input/text/numbers.h"

#include <algorithm>
#include <cmath>

namespace msxfem::input
{
  namespace
  {
    /// Lengths that differ by less than this share of a cell are the same but for rounding.
    constexpr double cell_tolerance = 0.01;

    /// The values that a keyword gives to one slice of the grid.
    struct Slice
    {
      double low = HUGE_VAL;
      double high = -HUGE_VAL;
      double sum = 0;
      double count = 0;

      void add(const double value)
      {
        low = std::min(low, value);
        high = std::max(high, value);
        sum += value;
        ++count;
      }

      double mean() const { return sum / count; }
      double spread() const { return high - low; }
    };

    /// The numbers of a keyword. They are not stored, since ZCORN has eight for each cell.
    class Array
    {
    public:
      Array(const Keyword &keyword, const std::string &file)
          : keyword(keyword), place(line_place(file, keyword.data.line))
      {
        for_each_word(keyword.data, blanks_and_commas,
                      [&](const std::string_view word, const std::size_t line)
                      {
                        const auto [count, text] = split_repeat(word);
                        const std::optional<double> value = to_number(text);
                        if (count == 0 || !value || !(std::abs(*value) < 1e30))
                          refuse(line_place(file, line),
                                 in_quotes(word) + " is no value for " + keyword.name +
                                     ". Write a number, or a repeat like 20*0.25.");
                        size += count;
                        all.add(*value);
                      });
      }

      void require_size(const std::size_t expected) const
      {
        if (size != expected)
          fail("has " + to_text(size) + " values, but the grid needs " + to_text(expected));
      }

      [[noreturn]] void fail(const std::string &problem) const
      {
        refuse(place, keyword.name + " " + problem + ". Correct or remove it.");
      }

      /// Calls `visit(index, value)`. Check the size first.
      template <typename Visitor>
      void for_each(const Visitor &visit) const
      {
        std::size_t index = 0;
        for_each_word(keyword.data, blanks_and_commas,
                      [&](const std::string_view word, std::size_t)
                      {
                        const auto [count, text] = split_repeat(word);
                        const double value = to_number(text).value_or(0);
                        for (auto n = static_cast<std::size_t>(count); n > 0; --n)
                          visit(index++, value);
                      });
      }

      const Keyword &keyword;
      const std::string place;
      double size = 0;
      Slice all;
    };

    using Size = std::array<std::size_t, 3>;

    /// From DX, which has a width for each cell, or DXV, which has one for each slice.
    GridAxis read_widths(const Array &array, const Size &n, const int axis, const bool is_vector)
    {
      if (array.all.low < 0 || array.all.high == 0)
        array.fail("gives cells no size");
      GridAxis result;
      result.edges = {0};
      if (array.all.spread() == 0)
      {
        for (std::size_t i = 1; i <= n[axis]; ++i)
          result.edges.push_back(i * array.all.low);
        return result;
      }

      // Layers that are left out are like the one above.
      const std::size_t layer = n[0] * n[1];
      if (is_vector || array.size > layer * n[2] || std::fmod(array.size, layer) != 0)
        array.require_size(is_vector ? n[axis] : layer * n[2]);
      const std::size_t stride = is_vector ? 1 : Size{1, n[0], layer}[axis];
      std::vector<Slice> slices(n[axis]);
      array.for_each([&](const std::size_t i, const double width)
                     { slices[i / stride % n[axis]].add(width); });
      for (std::size_t i = 0; i < n[axis]; ++i)
      {
        if (i > 0 && slices[i].count == 0)
          slices[i] = slices[i - 1];
        result.edges.push_back(result.edges.back() + slices[i].mean());
        if (slices[i].spread() > cell_tolerance * slices[i].mean())
          result.distorted_by = array.keyword.name;
      }
      return result;
    }

    /// From the coordinates of the planes between the cells. They may ascend or descend.
    GridAxis axis_between(const std::vector<Slice> &planes, const std::string &keyword)
    {
      GridAxis result;
      const double length = planes.back().mean() - planes[0].mean();
      const double tolerance = cell_tolerance * std::abs(length) / (planes.size() - 1);
      for (const Slice &plane : planes)
      {
        result.edges.push_back((plane.mean() - planes[0].mean()) * (length < 0 ? -1 : 1));
        if (plane.spread() > tolerance)
          result.distorted_by = keyword;
      }
      if (length == 0 || !std::is_sorted(result.edges.begin(), result.edges.end()))
        return {{}, false, keyword};
      result.descends = length < 0;
      return result;
    }

    /// COORD has the top and the bottom point of each pillar.
    void read_pillars(PropertyGrid &grid, const Array &array)
    {
      const std::size_t nx = grid.n_cells[0] + 1;
      const std::size_t ny = grid.n_cells[1] + 1;
      array.require_size(6 * nx * ny);
      std::array<std::vector<Slice>, 2> planes = {std::vector<Slice>(nx), std::vector<Slice>(ny)};
      array.for_each(
          [&](const std::size_t i, const double coordinate)
          {
            if (const std::size_t axis = i % 3; axis < 2)
              planes[axis][axis == 0 ? i / 6 % nx : i / 6 / nx].add(coordinate);
          });
      for (int axis = 0; axis < 2; ++axis)
        grid.axes[axis] = axis_between(planes[axis], array.keyword.name);
    }

    /// ZCORN has the depths of the top corners of a layer, then those of its bottom corners.
    void read_corner_depths(PropertyGrid &grid, const Array &array)
    {
      const std::size_t face = 4 * grid.n_cells[0] * grid.n_cells[1];
      array.require_size(2 * face * grid.n_cells[2]);
      std::vector<Slice> planes(grid.n_cells[2] + 1);
      array.for_each([&](const std::size_t i, const double depth)
                     { planes[(i / face + 1) / 2].add(depth); });
      grid.axes[2] = axis_between(planes, array.keyword.name);
      grid.axes[2].descends = false;
    }

    /// TOPS has the depths of the top layer's cells, and may go on with the other layers.
    void check_tops(PropertyGrid &grid, const Array &array, const bool is_at_nodes)
    {
      const auto [nx, ny, nz] = grid.n_cells;
      GridAxis &axis = grid.axes[2];
      const double thickness = axis.edges.empty() ? 0 : axis.edges.back() / nz;
      Slice top = array.all;
      if (!is_at_nodes && array.size == nx * ny * nz)
      {
        top = {};
        const std::size_t layer = nx * ny;
        array.for_each(
            [&](const std::size_t i, const double depth)
            {
              if (i < layer || !axis.edges.empty())
                top.add(depth - (i < layer ? 0 : axis.edges[i / layer]));
            });
      }
      if (top.spread() > cell_tolerance * thickness)
        axis.distorted_by = array.keyword.name;
    }

    /// MAPAXES has a point on the grid's y axis, its origin, and a point on its x axis.
    void apply_map_axes(PropertyGrid &grid, const Array &array)
    {
      array.require_size(6);
      std::array<double, 6> points = {};
      array.for_each([&](const std::size_t i, const double value) { points[i] = value; });
      for (int axis = 0; axis < 2; ++axis)
      {
        const int point = axis == 0 ? 4 : 0;
        const double along = points[point + axis] - points[2 + axis];
        const double across = points[point + 1 - axis] - points[3 - axis];
        if (std::abs(across) > 1e-3 * std::abs(along))
          grid.axes[axis].distorted_by = array.keyword.name;
        else if (along < 0)
          grid.axes[axis].descends = !grid.axes[axis].descends;
      }
    }
  } // namespace

  void read_eclipse_cells(PropertyGrid &grid, const std::vector<Keyword> &keywords,
                          const std::string &file)
  {
    const auto find = [&](const std::string &name)
    {
      const Keyword *const keyword = find_keyword(keywords, name);
      return keyword ? std::optional(Array(*keyword, file)) : std::nullopt;
    };
    for (int axis = 0; axis < 3; ++axis)
      for (const bool is_vector : {false, true})
        if (const auto array = find(std::string("D") + "XYZ"[axis] + (is_vector ? "V" : "")))
          grid.axes[axis] = read_widths(*array, grid.n_cells, axis, is_vector);
    for (const bool is_at_nodes : {false, true})
      if (const auto array = find(is_at_nodes ? "DEPTHZ" : "TOPS"))
        check_tops(grid, *array, is_at_nodes);
    if (const auto array = find("COORD"))
      read_pillars(grid, *array);
    if (const auto array = find("ZCORN"))
      read_corner_depths(grid, *array);
    if (const auto array = find("MAPAXES"))
      apply_map_axes(grid, *array);
    if (const auto array = find("ACTNUM"); array && array->all.low <= 0)
    {
      array->require_size(grid.values.size());
      array->for_each([&](std::size_t, const double flag)
                      { grid.is_inactive.push_back(flag <= 0); });
    }
  }
} // namespace msxfem::input
