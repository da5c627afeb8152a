#pragma once

#include "io/input/fractures/attributes.h"
#include "io/input/parameters/entry.h"

#include <msxfem/xfem/tip_enrichment.h>

/// The keys of the section Fractures.
namespace msxfem::input
{
  class KeyTable;

  using AttributeKeys = std::array<Entry, n_attributes>;

  struct NetworkKeys
  {
    unsigned int seed = 1;
    Entry count, density, orientation, dip, dip_direction;
    Entry spread = {"0", ""};
    Entry min_length, max_length;
    Entry exponent = {"2", ""};
    AttributeKeys values;

    bool is_on() const { return !count.empty() || !density.empty(); }
  };

  struct FractureKeys
  {
    Entry file, layer, coordinates, discs;
    AttributeKeys values, columns;
    bool contact = false;
    double tip_radius = 0;
    TipEnrichment tip_enrichment = TipEnrichment::automatic;
    NetworkKeys network;
  };

  /// With the subsection Random network.
  void declare_fractures(KeyTable &table, FractureKeys &keys);
} // namespace msxfem::input
