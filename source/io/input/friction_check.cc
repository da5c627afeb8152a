#include "io/input/friction_check.h"

#include "io/input/fields/to_field.h"
#include "io/input/text/numbers.h"

#include <cmath>

namespace msxfem::input
{
  using dealii::Point;

  namespace
  {
    /// No rock has such a coefficient. Those beside this range serve to lock a joint on purpose.
    bool looks_like_angle(const double coefficient)
    {
      return coefficient > 5 && coefficient < 90;
    }

    std::string angle_warning(const std::string &place, const double value)
    {
      const double tangent = std::tan(value * std::acos(-1.) / 180);
      return place + ": the friction coefficient " + to_text(std::round(100 * value) / 100) +
             " looks like an angle in degrees, and locks the faces. The coefficient is the "
             "angle's tangent, here " +
             to_text(std::round(1000 * tangent) / 1000) + ".";
    }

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

    /// Some thousand points of the box, on the fractures that have no friction of their own.
    template <int dim>
    std::vector<Position> places_of_friction(const Case<dim> &setup)
    {
      std::vector<Position> places;
      const std::size_t stride = 1 + setup.fractures.size() / 1000;
      const int n_points = 8 + 1000 / (1 + setup.fractures.size());
      for (std::size_t f = 0; f < setup.fractures.size(); f += stride)
        for (int k = 0; k < n_points && !setup.fractures[f].friction_coefficient; ++k)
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
  } // namespace

  void warn_of_friction_angles(const FractureRecords &given, Warnings &warnings)
  {
    for (const FractureRecord &record : given.records)
      if (const double value = record.attributes[friction_attribute].value_or(0);
          looks_like_angle(value))
        return warnings.push_back(angle_warning(record.place, value));
  }

  template <int dim>
  void warn_of_friction_angles(const Entry &entry, Variables variables, const Case<dim> &setup,
                               Warnings &warnings)
  {
    if (const std::optional<double> angle = degrees_in_tangent(entry.text))
      return warnings.push_back(entry.place + ": tan takes radians. For an angle of " +
                                to_text(*angle) + " degrees, write tan(" + to_text(*angle) +
                                " * pi / 180).");
    const std::vector<Position> places = places_of_friction(setup);
    const unsigned int n_steps = setup.n_steps;
    for (const unsigned int step : std::set{1U, (n_steps + 1) / 2, n_steps})
      try
      {
        variables.t = double(step) / n_steps;
        const Expression coefficient(entry, variables);
        for (const Position &place : places)
          if (const double value = coefficient(place); looks_like_angle(value))
            return warnings.push_back(angle_warning(entry.place, value));
      }
      catch (const InputError &)
      {
        // The run refuses a value that is not finite, if it needs that one.
      }
  }

  template void warn_of_friction_angles(const Entry &, Variables, const Case<2> &, Warnings &);
  template void warn_of_friction_angles(const Entry &, Variables, const Case<3> &, Warnings &);
} // namespace msxfem::input
