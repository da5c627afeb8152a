#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

namespace msxfem
{
  /// The integer points from `lower` up to but not including `upper`, to loop over with the first
  /// axis running fastest.
  template <int dim>
  struct IndexBox
  {
    using Index = std::array<int, dim>;

    Index lower;
    Index upper;

    /// The box that holds one point.
    static IndexBox at(const Index &index) { return IndexBox{index, index}.grown(0, 1); }

    IndexBox grown(const int below, const int above) const
    {
      IndexBox box = *this;
      for (int axis = 0; axis < dim; ++axis)
      {
        box.lower[axis] -= below;
        box.upper[axis] += above;
      }
      return box;
    }

    IndexBox within(const IndexBox &other) const
    {
      IndexBox box;
      for (int axis = 0; axis < dim; ++axis)
      {
        box.lower[axis] = std::max(lower[axis], other.lower[axis]);
        box.upper[axis] = std::max(box.lower[axis], std::min(upper[axis], other.upper[axis]));
      }
      return box;
    }

    /// The smallest box that holds both.
    IndexBox with(const IndexBox &other) const
    {
      IndexBox box;
      for (int axis = 0; axis < dim; ++axis)
      {
        box.lower[axis] = std::min(lower[axis], other.lower[axis]);
        box.upper[axis] = std::max(upper[axis], other.upper[axis]);
      }
      return box;
    }

    int extent(const int axis) const { return upper[axis] - lower[axis]; }

    std::size_t size() const
    {
      std::size_t n = 1;
      for (int axis = 0; axis < dim; ++axis)
        n *= extent(axis);
      return n;
    }

    bool contains(const Index &index) const
    {
      for (int axis = 0; axis < dim; ++axis)
        if (index[axis] < lower[axis] || index[axis] >= upper[axis])
          return false;
      return true;
    }

    /// Where a point comes in the loop.
    std::size_t position(const Index &index) const
    {
      std::size_t n = 0;
      for (int axis = dim - 1; axis >= 0; --axis)
        n = n * extent(axis) + (index[axis] - lower[axis]);
      return n;
    }

    /// The inverse of position().
    Index operator[](std::size_t n) const
    {
      Index index;
      for (int axis = 0; axis < dim; ++axis)
      {
        index[axis] = lower[axis] + n % extent(axis);
        n /= extent(axis);
      }
      return index;
    }

    struct Iterator
    {
      const IndexBox *box;
      Index index;
      std::size_t n_left;

      Index operator*() const { return index; }
      bool operator!=(const Iterator &other) const { return n_left != other.n_left; }

      void operator++()
      {
        --n_left;
        for (int axis = 0; axis < dim; ++axis)
        {
          if (++index[axis] < box->upper[axis])
            return;
          index[axis] = box->lower[axis];
        }
      }
    };

    Iterator begin() const { return {this, lower, size()}; }
    Iterator end() const { return {this, lower, 0}; }
  };

  /// The index moved along one axis.
  template <std::size_t dim>
  std::array<int, dim> moved(std::array<int, dim> index, const int axis, const int steps)
  {
    index[axis] += steps;
    return index;
  }

  /// A cell's vertex, numbered as in deal.II: bit `a` of the number is the step along axis `a`.
  template <std::size_t dim>
  std::array<int, dim> vertex_of(std::array<int, dim> cell, const int vertex)
  {
    for (std::size_t axis = 0; axis < dim; ++axis)
      cell[axis] += (vertex >> axis) & 1;
    return cell;
  }
} // namespace msxfem
