#pragma once

#include "geometry/network_geometry.h"

#include <algorithm>

namespace msxfem
{
  /// Compares fractures, by their places in a list, in the order of precedence(). Those with the
  /// same values go by their lowest points.
  template <int dim>
  class Precedence
  {
  public:
    explicit Precedence(const std::vector<Fracture<dim>> &fractures)
        : fractures(fractures), lowest(fractures.size())
    {
      for (std::size_t i = 0; i < fractures.size(); ++i)
        if (const auto &points = fractures[i].points; !points.empty())
          lowest[i] = *std::min_element(points.begin(), points.end(), comes_before<dim>);
    }

    bool is_before(const int a, const int b) const
    {
      const auto first = values_of(fractures[a]);
      const auto second = values_of(fractures[b]);
      return first != second ? first > second : comes_before(lowest[a], lowest[b]);
    }

  private:
    const std::vector<Fracture<dim>> &fractures;
    std::vector<dealii::Point<dim>> lowest;
  };
} // namespace msxfem
