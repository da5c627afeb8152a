#include "io/input/friction_check.h"

#include "io/input/fields/to_field.h"
#include "io/input/text/numbers.h"

#include <cmath>

namespace msxfem::input
{
  using dealii::Point;

  namespace
  {
    /// A number in "tan(35)" that is too large for a friction angle in radians.
    std::optional<double> degrees_in_tangent(const std::string &formula)
    {
      std::string text = " ";
      for (const char c : lower_case(formula))
        text.append(c == ' ' ? 0 : 1, c);
      for (std::size_t at = 0; (at = text.find("tan(", at)) != std::string::npos; ++at)
        if (const auto angle = to_number(text.substr(at + 4, text.find(')', at) - at - 4));
            angle && *angle > 1.6 && !is_letter(text[at - 1]))
          return angle;
      return {};
    }

    /// Some thousand points of the box, on the fractures that have no such friction of their own.
    template <int dim>
    std::vector<Position> places_of_friction(const Case<dim> &setup, const std::size_t which)
    {
      std::vector<Position> places;
      const std::size_t stride = 1 + setup.fractures.size() / 1000;
      const int n_points = 8 + 1000 / (1 + setup.fractures.size());
      for (std::size_t f = 0; f < setup.fractures.size(); f += stride)
        for (int k = 0; k < n_points && !own_value(setup.fractures[f], which); ++k)
        {
          const std::vector<Point<dim>> &points = setup.fractures[f].points;
          const double along = (k + 0.5) / n_points * (points.size() - 1);
          const auto i = static_cast<std::size_t>(along);
          Point<dim> point =
              points[i] + (along - i) * (points[(i + 1) % points.size()] - points[i]);
          if (dim == 3)
            point += (k % 4) / 4. * (points[(i + points.size() / 2) % points.size()] - point);
          for (int axis = 0; axis < dim; ++axis)
            point[axis] = std::clamp(point[axis], setup.grid.lower[axis], setup.grid.upper[axis]);
          places.push_back(position_of(point));
        }
      return places;
    }

    void warn_of_values_at(const Entry &entry, const std::vector<Position> &places,
                           Variables variables, const unsigned int n_steps, Warnings &warnings)
    {
      for (const unsigned int step : std::set{1U, (n_steps + 1) / 2, n_steps})
        try
        {
          variables.t = double(step) / n_steps;
          const Expression coefficient(entry, variables);
          for (const Position &place : places)
            if (warn_of_friction_angle(coefficient(place), entry.place, warnings))
              return;
        }
        catch (const InputError &)
        {
          // The run refuses a value that is not finite, if it needs that one.
        }
    }
  } // namespace

  bool warn_of_friction_angle(const double coefficient, const std::string &place,
                              Warnings &warnings)
  {
    // No rock has such a coefficient. Those beside this range serve to lock a joint on purpose.
    if (!(coefficient > 5 && coefficient < 90))
      return false;
    const double tangent = std::tan(coefficient * std::acos(-1.) / 180);
    warnings.push_back(
        place + ": the friction coefficient " + to_text(std::round(100 * coefficient) / 100) +
        " looks like an angle in degrees, and locks the faces. The coefficient is the "
        "angle's tangent, here " +
        to_text(std::round(1000 * tangent) / 1000) + ".");
    return true;
  }

  bool warn_of_degrees_in_tangent(const Entry &formula, Warnings &warnings)
  {
    const std::optional<double> angle = degrees_in_tangent(formula.text);
    if (angle)
      warnings.push_back(formula.place + ": tan takes radians. For an angle of " + to_text(*angle) +
                         " degrees, write tan(" + to_text(*angle) + " * pi / 180).");
    return angle.has_value();
  }

  void warn_of_friction_angles(const FractureRecords &given, Warnings &warnings)
  {
    for (const std::size_t i : {attribute::friction_coefficient, attribute::residual_friction})
      for (const FractureRecord &record : given.records)
        if (warn_of_friction_angle(record.attributes[i].value_or(0), record.place, warnings))
          break;
  }

  template <int dim>
  void warn_of_friction_angles(const FractureKeys &keys, const Variables &variables,
                               const Case<dim> &setup, Warnings &warnings)
  {
    for (const std::size_t i : {attribute::friction_coefficient, attribute::residual_friction})
      if (const Entry &entry = keys.values[i];
          !entry.empty() &&
          !warn_of_degrees_in_tangent({with_constants(entry, variables), entry.place}, warnings))
        warn_of_values_at(entry, places_of_friction(setup, i), variables, setup.n_steps, warnings);
  }

  template void warn_of_friction_angles(const FractureKeys &, const Variables &, const Case<2> &,
                                        Warnings &);
  template void warn_of_friction_angles(const FractureKeys &, const Variables &, const Case<3> &,
                                        Warnings &);
} // namespace msxfem::input
