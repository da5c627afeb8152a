#pragma once

#include "space/field_numbering.h"
#include "space/scalar_space.h"
#include "space/succession.h"

namespace msxfem
{
  /// The displacement: `dim` copies of the scalar space. Function f has the unknowns dim * f + c.
  template <int dim>
  class SpaceData : public ScalarSpace<dim>, public FieldNumbering
  {
  public:
    /// Throws InputError if there is no rock, or there are too many unknowns. Collective.
    SpaceData(const TwoLevelMesh<dim> &two_level_mesh, double tip_radius,
              TipEnrichment tip_enrichment);

    /// Takes what has not changed away from `earlier`, and completes the succession. Collective.
    SpaceData(const TwoLevelMesh<dim> &two_level_mesh, SpaceData &earlier,
              Succession<dim> &succession);

    const UnknownCounts counts = {dim * this->n_of_kind.standard, dim *this->n_of_kind.jump,
                                  dim *this->n_of_kind.tip};
  };
} // namespace msxfem
