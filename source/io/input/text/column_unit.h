#pragma once

#include "io/input/text/text.h"

/// Units in the names of columns.
namespace msxfem::input
{
  /// Both in canonical form.
  struct NameWithUnit
  {
    std::string name;
    std::string unit;
  };

  /// Takes off anything in brackets, or a known unit at the end: "Start X (m)", "pressure_MPa".
  NameWithUnit split_unit(std::string_view name);

  /// The size of a canonical unit. Nothing if it is no length, or no angle.
  std::optional<double> unit_in_metres(std::string_view unit);
  std::optional<double> unit_in_degrees(std::string_view unit);

  /// The length that free text names, in metres: "Height (ft a.s.l.)", "US survey foot", "ElevFt".
  std::optional<double> length_unit_in(std::string_view text);

  /// For messages: "feet" for 0.3048.
  std::string unit_name(double metres);

  /// Whether a canonical unit is a stress, or a stress per length.
  bool is_unit_of_stress(std::string_view unit);
} // namespace msxfem::input
