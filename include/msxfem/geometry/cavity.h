#pragma once

#include <deal.II/base/point.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace msxfem
{
  /// A hole in the rock, in the user's coordinates. It may cross the box, the ground and others.
  template <int dim>
  struct Cavity
  {
    /// In 2D each is an outline, whose last point joins its first. In 3D they are planar, and
    /// together make closed surfaces. What any outline or surface encloses is empty.
    std::vector<std::vector<dealii::Point<dim>>> polygons;

    /// Where it was read, for messages.
    std::string place = {};

    /// Takes the place of Loads::cavity_pressure.
    std::optional<double> pressure = {};
  };

  /// Where there is no rock.
  template <int dim>
  struct Voids
  {
    std::vector<Cavity<dim>> cavities;

    /// The last coordinate of the ground above a point in the box's lowest side. If it is empty,
    /// the rock reaches the top. It may throw InputError.
    std::function<double(const dealii::Point<dim> &)> ground_level = {};

    bool empty() const { return cavities.empty() && !ground_level; }
  };

  /// These have the area or volume of the round shape, and stay within a few hundredths of
  /// `cell_size` of it.
  Cavity<2> circle(const dealii::Point<2> &centre, double radius, double cell_size);
  Cavity<3> sphere(const dealii::Point<3> &centre, double radius, double cell_size);
  Cavity<3> cylinder(const dealii::Point<3> &from, const dealii::Point<3> &to, double radius,
                     double cell_size);
} // namespace msxfem
