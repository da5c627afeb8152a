#pragma once

#include "io/input/fields/components.h"

#include <msxfem/xfem/model.h>

namespace msxfem::input
{
  template <int dim>
  Position position_of(const dealii::Point<dim> &point)
  {
    Position position = {};
    for (int axis = 0; axis < dim; ++axis)
      position[axis] = point[axis];
    return position;
  }

  /// A function of the position as a field. A constant one is evaluated once.
  template <int dim, typename Function>
  auto to_field(const Function &function, const bool is_constant)
      -> Field<dim, decltype(function(Position()))>
  {
    if (is_constant)
      return [value = function(Position())](const dealii::Point<dim> &) { return value; };
    return [function](const dealii::Point<dim> &point) { return function(position_of(point)); };
  }

  /// A field that is smooth wherever the expressions are, and tells so when it is a load.
  template <typename Function>
  Function surveyed(Function field, const Expressions &expressions)
  {
    const auto survey = [expressions](const Hull &hull)
    {
      Survey all;
      for (std::size_t i = 0; i < expressions.size() && !all.seam; ++i)
      {
        const Survey own = expressions[i].survey(hull);
        all = {own.seam, all.needs_samples || own.needs_samples};
      }
      return all;
    };
    return Surveyed<Function>{std::move(field), survey};
  }

  template <int dim>
  Field<dim> to_field(const Expression &expression)
  {
    if (expression.is_zero())
      return {};
    return surveyed(to_field<dim>(expression, expression.is_constant()), {expression});
  }
} // namespace msxfem::input
