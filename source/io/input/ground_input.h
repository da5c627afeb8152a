#pragma once

#include "io/input/fields/expression.h"
#include "io/input/gis/reference_system.h"

/// The keys of the ground's surface.
namespace msxfem::input
{
  class KeyTable;

  struct GroundKeys
  {
    Entry level, file;
  };

  /// Adds them to the current section.
  void declare_ground(KeyTable &table, GroundKeys &keys);

  struct Ground
  {
    /// Empty without a ground. It refuses a place at which the file has no value.
    std::function<double(const Position &)> level;
    ReferenceSystem system;
  };

  /// `site` is the box, seen from above in 3D.
  Ground read_ground(const GroundKeys &keys, const Variables &variables, const Extent &site,
                     Warnings &warnings);
} // namespace msxfem::input
